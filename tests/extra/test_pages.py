"""The HTML pages in Chromium, by mouse, keyboard and touch, with no error and no request."""

import csv
import random
import re
from pathlib import Path

import pytest
from conftest import missing
from playwright.sync_api import expect, sync_playwright

HOSTILE = "</script><b>&<!--"
JAPANESE = "大腸菌の分離株"
SNPS = range(100, 12_100, 100)
# dotplot.js leaves these pixels between the canvas's edges and the frame.
LEFT, RIGHT, TOP, BOTTOM = 96, 26, 26, 50
BLANK_CANVASES = """() => [...document.querySelectorAll("canvas")].filter(canvas =>
    !canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)
).length"""


@pytest.fixture(scope="module")
def browser(require):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=require("chromium"))


@pytest.fixture(scope="module")
def axe(repository):
    script = repository / ".ci/pages/node_modules/axe-core/axe.min.js"
    return script.read_text() if script.is_file() else missing("axe-core (npm ci in .ci/pages)")


@pytest.fixture
def visit(browser):
    """visit(path, **device) opens a file. A logged error or any other request fails the test."""
    contexts, faults = [], []

    def visit(path: Path, **device):
        device = {"viewport": {"width": 1280, "height": 900}} | device
        contexts.append(browser.new_context(offline=True, **device))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        own = (path.as_uri(), "blob:")
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(path.as_uri())
        # A script gives each canvas its height when it first draws.
        expect(page.locator("canvas:not([style*=height])")).to_have_count(0, timeout=60_000)
        assert page.locator("b").count() == 0
        return page

    visit.faults = faults
    yield visit
    for context in contexts:
        context.close()
    assert not faults


def point_at(page, right, up):
    """Moves the pointer to a place in the dot plot's frame, given as shares of its sides."""
    canvas = page.locator(".dotplot canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    x = box["x"] + LEFT + right * (box["width"] - LEFT - RIGHT)
    page.mouse.move(x, box["y"] + TOP + (1 - up) * (box["height"] - TOP - BOTTOM), steps=2)


def expect_in_view(page, text):
    expect(page.locator(".dotplot output[name=status]")).to_have_text(
        f"{text} in view", timeout=30_000
    )


def colour_at(page, right, up):
    script = """(canvas, [right, up, left, top, across, down]) => {
        const x = left + right * (canvas.width - across);
        const y = top + (1 - up) * (canvas.height - down);
        return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
    }"""
    return page.locator(".dotplot canvas").evaluate(
        script, [right, up, LEFT, TOP, LEFT + RIGHT, TOP + BOTTOM]
    )


def paf(query, query_length, start, strand, record, length, target, bases, genome="g"):
    fields = [query, query_length, start, start + bases, strand, record, length, target]
    return "\t".join(map(str, [*fields, target + bases, bases, bases, 255, f"gn:Z:{genome}\n"]))


def violations(page, axe):
    page.evaluate(axe)
    found = page.evaluate("axe.run().then(result => result.violations)")
    return {rule["id"]: rule["nodes"][0]["html"] for rule in found}


def test_a_faulty_page_is_noticed(visit, axe, tmp_path):
    page = tmp_path / "faulty.html"
    page.write_text('<img src="absent.png"><script>console.error("logged"); thrown()</script>')
    assert "image-alt" in violations(visit(page), axe)
    seen = " ".join(map(str, visit.faults))
    assert all(word in seen for word in ["absent.png", "logged", "thrown"])
    visit.faults.clear()


def test_the_dot_plot_zooms_pans_and_tells_what_is_under_the_pointer(mumph, visit, tmp_path):
    rows = [
        paf(HOSTILE, 10_000, 0, "+", "chr1", 5_000, 0, 4_000, HOSTILE),
        paf(HOSTILE, 10_000, 6_000, "-", "chr2", 5_000, 1_000, 4_000, HOSTILE),
        paf(HOSTILE, 10_000, 0, "+", "other", 10_000, 0, 10_000, "second"),
    ]
    mumph("plot", "--title", HOSTILE, "-o", tmp_path / "plot.html", input="".join(rows))
    page = visit(tmp_path / "plot.html")
    tooltip = page.get_by_role("tooltip")
    assert page.title() == page.locator("h1").inner_text() == HOSTILE
    expect_in_view(page, "2 anchors")
    assert colour_at(page, 0.2, 0.2)[:3] == pytest.approx([0x00, 0x72, 0xB2], abs=3)
    assert colour_at(page, 0.7, 0.9)[:3] == pytest.approx([0xD5, 0x5E, 0x00], abs=3)

    point_at(page, 0.7, 0.7)
    expect(tooltip).to_be_hidden()
    point_at(page, 0.7, 0.9)
    dash = "\N{EN DASH}"
    told = (
        f"Reference chr2: 1,000{dash}5,000 Query {HOSTILE}: 6,000{dash}10,000 4,000 bases, reverse"
    )
    expect(tooltip).to_have_text(told)
    page.mouse.wheel(0, -400)
    expect_in_view(page, "1 anchor")
    point_at(page, 0.7, 0.9)
    expect(tooltip).to_have_text(told)

    for _ in range(4):
        point_at(page, 0.05, 0.05)
        page.mouse.down()
        point_at(page, 0.95, 0.95)
        page.mouse.up()
    point_at(page, 0.5, 0.5)
    expect(tooltip).to_contain_text(f"chr1: 0{dash}4,000")
    page.get_by_role("button", name="Show all").click()
    expect_in_view(page, "2 anchors")

    page.keyboard.down("Shift")
    point_at(page, 0.1, 0.6)
    page.mouse.down()
    point_at(page, 0.3, 0.9)
    page.mouse.up()
    page.keyboard.up("Shift")
    expect_in_view(page, "0 anchors")
    page.get_by_role("combobox").select_option("second")
    expect_in_view(page, "1 anchor")

    page.goto("about:blank")
    page.go_back()
    expect(page.locator(".dotplot output[name=status]")).to_contain_text("in view")
    page.get_by_role("combobox").select_option(index=0)
    expect_in_view(page, "2 anchors")
    page.locator("canvas").press("p")
    expect(tooltip).to_have_text(told)
    enter(page.get_by_label("Go to"), f"{HOSTILE}:7000")
    point_at(page, 0.5, 0.5)
    expect(tooltip).to_have_text(told)


def test_a_million_matches_fit_in_ten_megabytes(mumph, visit, tmp_path):
    # Matches that lie anywhere in two human-sized genomes are the hardest to pack.
    draw, size = random.Random(1).randrange, 3_000_000_000
    with open(tmp_path / "many.paf", "w") as rows:
        for _ in range(999_999):
            start, target = draw(size - 300), draw(size - 300)
            rows.write(paf("q", size, start, "+-"[start % 2], "r", size, target, 20 + target % 256))
        rows.write(paf("q", size, 1_200_000_001, "+", "r", size, 1_200_000_002, 600_000_000))
    mumph("plot", tmp_path / "many.paf", "-o", tmp_path / "many.html")
    assert (tmp_path / "many.html").stat().st_size < 10_000_000
    page = visit(tmp_path / "many.html")
    expect_in_view(page, "1,000,000 anchors")
    point_at(page, 0.5, 0.5)
    expect(page.get_by_role("tooltip")).to_contain_text("Query q: 1,200,000,001")
    page.get_by_role("button", name="Zoom in").click()
    expect(page.locator(".dotplot output[name=status]")).to_have_text(
        re.compile(r"^2[45]\d,\d{3} anchors")
    )


def table(page, name):
    return page.locator(
        ".table", has=page.get_by_role("region", name=f"Table of {name}", exact=True)
    )


def column(table, heading):
    number = table.locator("th").all_text_contents().index(heading) + 1
    return table.locator(f"tbody td:nth-child({number})").all_text_contents()


def numbers(table, heading):
    return [int(text.replace(",", "")) for text in column(table, heading)]


def saved(page, name):
    """The rows of a table's TSV."""
    with page.expect_download() as download:
        table(page, name).get_by_role("button", name="Save as TSV").click()
    return rows_of(download.value.path())


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def random_bases(seed, count):
    return "".join(random.Random(seed).choices("ACGT", k=count))


def mutated(bases, places):
    bases = list(bases)
    for place in places:
        bases[place] = "CGTA"["ACGT".index(bases[place])]
    return "".join(bases)


def write_fasta(path, records):
    path.write_text("".join(f">{name}\n{bases}\n" for name, bases in records.items()), "utf-8")
    return path


@pytest.fixture(scope="module")
def pair(mumph, tmp_path_factory):
    """The first record has 120 SNPs, an inversion and a deletion. The second: 500 N, 2 SNPs."""
    folder = tmp_path_factory.mktemp("pair")
    first, second = random_bases(2, 60_000), random_bases(5, 20_000)
    query = mutated(first, SNPS)
    inverted = query[20_000:30_000][::-1].translate(str.maketrans("ACGT", "TGCA"))
    query = query[:20_000] + inverted + query[30_000:45_000] + query[45_900:]
    other = mutated(second[:5_000] + "N" * 500 + second[5_500:], [9_000, 15_000])
    reference = write_fasta(folder / "reference.fa", {HOSTILE: first, JAPANESE: second})
    query = write_fasta(folder / "<b>&.fa", {HOSTILE: query, "other": other})
    mumph("diff", reference, query, "-o", folder / "diff.html", "-o", folder / "diff.vcf")
    return folder / "diff.html"


def test_the_differences_sort_save_and_are_marked_in_the_plot(mumph, visit, pair):
    page = visit(pair)
    answer = page.locator("main p").first.inner_text()
    assert all(words in answer for words in ["of <b>& (79,100 bases)", "122 SNPs", "1 inversion"])
    assert "mumph diff " in page.locator("footer").inner_text()
    assert mumph("--version").strip() in page.locator("footer").inner_text()

    moves, variants = table(page, "rearrangements"), table(page, "variants")
    assert column(moves, "Kind") == ["inversion", "deletion"]
    assert column(moves, "Reference record") == [HOSTILE] * 2
    moves.get_by_role("button", name="Bases").click()
    assert column(moves, "Kind") == ["deletion", "inversion"]
    moves.get_by_role("button", name="Show inversion").click()
    point_at(page, 0.5, 0.5)
    expect(page.get_by_role("tooltip")).to_contain_text("reverse")
    assert colour_at(page, 0.6, 0.6) == [0xFF, 0xF0, 0xA8, 0xFF]
    assert colour_at(page, 0.2, 0.6)[3] == 0

    positions = [snp + 1 for snp in SNPS]
    assert numbers(variants, "Position") == positions[:15]
    variants.get_by_role("button", name="Next").click()
    assert numbers(variants, "Position") == positions[15:30]
    lines = pair.with_suffix(".vcf").read_text().splitlines()
    vcf = [line.split("\t") for line in lines if not line.startswith("#")]
    assert [
        (row["position"], row["query"][:9], row["filter"]) for row in saved(page, "variants")
    ] == [(fields[1], fields[4][:9], fields[6]) for fields in vcf]
    variants.get_by_role("button", name="Position").dblclick()
    variants.get_by_role("searchbox").fill("snp")
    assert numbers(variants, "Position") == sorted([*positions, 9_001, 15_001])[::-1][:15]


def test_the_page_of_a_pair_goes_to_a_position_filters_and_shows_what_is_not_callable(visit, pair):
    page = visit(pair)
    track, variants = page.locator(".track"), table(page, "variants")
    box, answer = track.get_by_label("Go to"), track.locator("output[name=answer]")
    enter(box, f"{HOSTILE}:5,020")
    expect(answer).to_have_text(f"{HOSTILE}:5,020 is callable.")
    assert numbers(variants, "Position") == list(range(4_301, 5_802, 100))[:15]
    expect(variants.locator("tr[aria-current]")).to_contain_text("5,001")
    expect(page.locator(".dotplot output[name=answer]")).to_contain_text(":5,020 of the reference")
    enter(box, f"{JAPANESE}:5.2k")
    expect(answer).to_contain_text("5,200 is not callable")
    enter(box, f"{JAPANESE}:9001-15000")
    assert numbers(variants, "Position") == [9_001]
    for text, fault in [
        ("chr9:5", "There is no record chr9."),
        (f"{JAPANESE}:20001", "has the positions 1 to 20,000"),
        (f"{JAPANESE}:9-5", "The end lies before the start"),
        ("500", "Name the record too"),
    ]:
        enter(box, text)
        expect(answer).to_contain_text(fault)

    track.get_by_role("button", name="Show all").click()
    status = track.locator("output[name=status]")
    track.get_by_label("Kind").select_option("SNP")
    expect(status).to_contain_text(": 122 variants")
    track.get_by_label("Kind").select_option("any")
    track.get_by_label("Fewest bases").fill("50")
    track.get_by_label("Most bases").fill("900")
    expect(status).to_contain_text(": 1 variant;")
    assert (column(variants, "Kind"), numbers(variants, "Bases")) == (["deletion"], [900])

    [unknown] = [row for row in saved(page, "uncallable stretches") if row["reason"] == "unknown"]
    assert list(unknown.values())[2:] == [JAPANESE, "5000", "5500"]
    page.get_by_role("button", name="Show unknown").click()
    expect(answer).to_have_text(f"{JAPANESE}:5,001\N{EN DASH}5,500 is not callable.")


def test_variants_that_do_not_fit_are_left_out_evenly(mumph, visit, tmp_path):
    # Four SNPs in every 48 bases leave room for an anchor. Each record also loses 960 bases.
    length, reference, query = 7_200_000, {}, {}
    for seed in range(2):
        bases = bytearray(random.Random(seed).randbytes(length).translate(b"ACGT" * 64))
        reference[f"r{seed}"] = bases.decode()
        for offset in (26, 32, 38, 44):
            bases[offset::48] = bases[offset::48].translate(bytes.maketrans(b"ACGT", b"CGTA"))
        query[f"r{seed}"] = (bases[:4_800_012] + bases[4_800_972:]).decode()
    files = write_fasta(tmp_path / "r.fa", reference), write_fasta(tmp_path / "q.fa", query)
    mumph("diff", *files, "-o", tmp_path / "diff.html")
    assert (tmp_path / "diff.html").stat().st_size < 10_000_000
    page = visit(tmp_path / "diff.html")
    expect(page.locator(".warning").last).to_contain_text(re.compile(r"1,000,000 of the 1,199,\d+"))
    track = page.locator(".track")
    for place in ("r0:1-1.2M", "r1:6000001-7.2M"):
        enter(track.get_by_label("Go to"), place)
        told = track.locator("output[name=status]").inner_text().replace(",", "")
        estimate, rows = map(int, re.search(r"about (\d+) variants (\d+) on", told).groups())
        assert (estimate, rows) == pytest.approx((100_000, 83_345), rel=0.001)
    track.get_by_role("button", name="Show all").click()
    track.get_by_label("Fewest bases").fill("50")
    expect(table(page, "variants").locator("tbody td:nth-child(4)")).to_have_text(["960"] * 2)


def test_unrelated_genomes_give_a_page_that_says_so(mumph, visit, tmp_path):
    files = [
        write_fasta(tmp_path / f"{name}.fa", {"r": random_bases(name, 5_000)}) for name in "ab"
    ]
    mumph("diff", *files, "-o", tmp_path / "diff.html", "-o", tmp_path / "diff.svg")
    page = visit(tmp_path / "diff.html")
    expect(page.locator("main p").first).to_contain_text("No part of b aligns to a")
    expect(page.locator(".warning")).to_contain_text("unrelated")
    assert "Nothing aligns" in (tmp_path / "diff.svg").read_text()


def test_pages_with_nothing_to_compare_still_open(mumph, visit, tmp_path):
    a, b = (write_fasta(tmp_path / f"{name}.fa", {"r": random_bases(1, 3_000)}) for name in "ab")
    c = write_fasta(tmp_path / "c.fa", {"r": random_bases(2, 3_000)})
    for number, command in enumerate(
        [("diff", a, b), ("align", a), ("align", a, b), ("align", a, c)]
    ):
        mumph(*command, "-o", tmp_path / f"{number}.html")
        page = visit(tmp_path / f"{number}.html")
        assert page.evaluate(BLANK_CANVASES) == 0


@pytest.fixture(scope="module")
def outbreak(mumph, tmp_path_factory):
    """The results for genomes with planted SNPs, and their true distances."""
    folder, draw = tmp_path_factory.mktemp("outbreak"), random.Random(3)
    bases, free = random_bases(3, 12_000), iter(draw.sample(range(100, 11_900, 15), 700))
    places = {"first": set(), HOSTILE: {next(free)}, JAPANESE: {next(free)}}
    for number in range(67):
        parent = draw.choice([*places.values()][3:] or [{next(free) for _ in range(30)}])
        places[f"g{number}"] = parent | {next(free) for _ in range(draw.choice([0, 2, 5, 13]))}
    genomes = {name: mutated(bases, own) for name, own in places.items()}
    genomes |= {"truncated": bases[:3_000], "stranger": random_bases(4, 12_000)}
    outputs = [f"--{name}={folder / name}.tsv" for name in ("summary", "clusters")]
    outputs += ["--report", folder / "report.html", "--cluster-snps", 6]
    mumph("align", write_fasta(folder / "all.fa", genomes), "--genome-by", "record", *outputs)
    return folder, {a: {b: len(places[a] ^ places[b]) for b in places if b != a} for a in places}


def single_linkage(distances, threshold):
    groups = {frozenset([name]) for name in distances}
    for a, row in distances.items():
        linked = {a} | {b for b, snps in row.items() if snps <= threshold}
        touched = {group for group in groups if group & linked}
        groups = groups - touched | {frozenset().union(*touched)}
    return {group for group in groups if len(group) > 1}


def test_the_outbreak_page_leads_with_flags_and_clusters_that_follow_the_threshold(visit, outbreak):
    folder, distances = outbreak
    page = visit(folder / "report.html")
    lead = page.locator("main p").first.inner_text()
    assert f"form {len(single_linkage(distances, 6))} clusters" in lead
    assert lead.startswith("At 6 SNPs") and lead.endswith("truncated and stranger.")
    assert page.locator("h2").all_text_contents()[:2] == ["Flagged genomes", "Clusters"]
    assert column(table(page, "flagged genomes"), "Flag") == ["incomplete", "foreign"]

    files = rows_of(folder / "summary.tsv"), rows_of(folder / "clusters.tsv")
    for row, summary, clusters in zip(saved(page, "genomes"), *files, strict=True):
        assert (row["flag"], row["in_the_core"]) == (summary["flag"], summary["core_share"])
        assert row["cluster"] == clusters["cluster"]
        assert not re.search("truncated|stranger", row["nearest"])
        if row["flag"] == "ok":
            assert int(row["snps"]) == min(distances[row["genome"]].values())

    page.get_by_role("slider").press("ArrowLeft")
    for threshold in (5, 0, 13, 200):
        if threshold != 5:
            page.get_by_label("Link genomes").fill(str(threshold))
        found = {frozenset(row["members"].split(", ")): row for row in saved(page, "clusters")}
        assert set(found) == single_linkage(distances, threshold)
        for members, row in found.items():
            most = max(distances[a][b] for a in members for b in members - {a})
            assert int(row["most_snps_apart"]) == most


def test_a_picked_genome_shows_everywhere_with_its_neighbours(visit, outbreak):
    folder, distances = outbreak
    page = visit(folder / "report.html")
    box, answer = page.get_by_label("Find a genome"), page.locator(".outbreak output")
    enter(box, "FIRS")
    expect(answer).to_contain_text(f"Nearest, at 1 SNP: {HOSTILE}, {JAPANESE}.")
    enter(box, "g66")
    neighbours = [(row["neighbour"], int(row["snps"])) for row in saved(page, "neighbours")]
    assert neighbours == sorted(distances["g66"].items(), key=lambda item: item[1])
    expect(table(page, "genomes").locator("tr[aria-current] td").first).to_have_text("g66")

    page.locator(".outbreak canvas").press("ArrowDown")
    expect(page.get_by_role("tooltip")).to_contain_text("apart")
    other, picked, apart = page.get_by_role("tooltip").inner_text().splitlines()
    other = other.rsplit(": ", 1)[0]
    assert picked.startswith("g66:") and apart.startswith(f"{distances['g66'][other]} SNP")
    page.keyboard.press("Enter")
    expect(box).to_have_value(other)
    enter(box, "truncated")
    expect(answer).to_contain_text("flagged as incomplete")
    enter(box, "nobody")
    expect(answer).to_contain_text("No genome's name has")


@pytest.fixture(params=["diff", "align"])
def report(request, pair, outbreak):
    return pair if request.param == "diff" else outbreak[0] / "report.html"


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_page_is_accessible_and_follows_the_theme(visit, report, axe, theme):
    page = visit(report, color_scheme=theme)
    if report.name == "report.html":
        enter(page.get_by_label("Find a genome"), "first")
    assert violations(page, axe) == {}
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert paper == {"light": "rgb(255, 255, 255)", "dark": "rgb(20, 20, 20)"}[theme]


def test_a_phone_reads_a_page_and_taps_it(visit, report):
    page = visit(report, viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    scales = "[...document.querySelectorAll('svg')].map(svg => svg.getScreenCTM().a)"
    assert all(scale > 0.85 for scale in page.evaluate(scales))
    for canvas in page.locator("canvas").all():
        # The middle of each picture has something to tell; in the dot plot, that is the diagonal.
        box = canvas.bounding_box()
        tooltip = canvas.locator("..").get_by_role("tooltip")
        # On a busy machine, the tap that comes right after a scroll is now and then lost.
        for _ in range(3):
            canvas.scroll_into_view_if_needed()
            page.wait_for_timeout(400)
            canvas.tap(position={"x": box["width"] / 2 + 23, "y": box["height"] / 2 - 12})
            page.wait_for_timeout(400)
            if tooltip.is_visible():
                break
        expect(tooltip).to_be_visible()
        expect(page.get_by_role("tooltip")).to_have_count(1)


def test_a_printed_page_has_whole_tables(visit, run, report, tmp_path):
    page = visit(report, color_scheme="dark")
    name = "variants" if report.name == "diff.html" else "genomes"
    rows = saved(page, name)
    page.pdf(path=tmp_path / "page.pdf", format="A4", margin={"left": "1cm", "right": "1cm"})
    text = run("pdftotext", "-layout", tmp_path / "page.pdf", "-").stdout.replace(",", "")
    for row in rows[3:]:
        # A row's first, second and last cells stand on one line.
        cells = [*row.values()]
        first, second, last = map(re.escape, [cells[0][:2], cells[1], cells[-1]])
        assert re.search(rf"(?m)^\s*{first}.*\b{second}\b.*{last}\s*$", text), row
    assert table(page, name).locator("tbody tr").count() == 15


def test_synteny_leaves_room_for_any_name(mumph, visit, repository, tmp_path):
    mums = mumph("multi", *sorted(repository.glob("tests/data/strains/*.fa.gz")))
    mums = mums.replace("\tA\t", f"\t{HOSTILE}\t").replace("\tB\t", f"\t{JAPANESE * 2}\t")
    mumph("plot", "-o", tmp_path / "synteny.html", input=mums)
    picture = visit(tmp_path / "synteny.html").locator("svg")
    expect(picture.get_by_text(HOSTILE)).to_be_visible()
    # Each of these letters is as wide as it is high, in any font that has it.
    name = picture.get_by_text(JAPANESE * 2)
    assert float(name.get_attribute("x")) >= 2 * len(JAPANESE) * int(
        name.get_attribute("font-size")
    )
