"""The HTML pages in Chromium: they sort, zoom and hover, with no error and no request."""

import random
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

HOSTILE = "</script><b>&<!--"
# dotplot.js leaves these pixels between the canvas's edges and the frame.
LEFT, RIGHT, TOP, BOTTOM = 96, 26, 26, 50


@pytest.fixture(scope="module")
def browser(require):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=require("chromium"))


@pytest.fixture
def visit(browser):
    """visit(path) opens a file. A logged error or any other request fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    faults = []

    def visit(path: Path):
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda sent: sent.url != path.as_uri() and faults.append(sent.url))
        page.goto(path.as_uri())
        assert page.locator("b").count() == 0
        return page

    visit.faults = faults
    yield visit
    context.close()
    assert not faults


def point_at(page, right, up):
    """Moves the pointer to a place in the dot plot's frame, given as shares of its sides."""
    canvas = page.locator("canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    x = box["x"] + LEFT + right * (box["width"] - LEFT - RIGHT)
    page.mouse.move(x, box["y"] + TOP + (1 - up) * (box["height"] - TOP - BOTTOM), steps=2)


def expect_in_view(page, text):
    expect(page.locator(".dotplot output")).to_have_text(f"{text} in view", timeout=30_000)


def colour_at(page, right, up):
    script = """(canvas, [right, up, left, top, across, down]) => {
        const x = left + right * (canvas.width - across);
        const y = top + (1 - up) * (canvas.height - down);
        return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
    }"""
    return page.locator("canvas").evaluate(
        script, [right, up, LEFT, TOP, LEFT + RIGHT, TOP + BOTTOM]
    )


def paf(query, query_length, start, strand, record, length, target, bases, genome="g"):
    fields = [query, query_length, start, start + bases, strand, record, length, target]
    return "\t".join(map(str, [*fields, target + bases, bases, bases, 255, f"gn:Z:{genome}\n"]))


def test_a_faulty_page_is_noticed(visit, tmp_path):
    page = tmp_path / "faulty.html"
    page.write_text('<img src="absent.png"><script>console.error("logged"); thrown()</script>')
    visit(page).wait_for_load_state("load")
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
    expect(page.locator(".dotplot output")).to_have_text(re.compile(r"^2[45]\d,\d{3} anchors"))


def column(table, number):
    return table.locator(f"tbody td:nth-child({number})").all_text_contents()


def numbers(table, number):
    return [int(text.replace(",", "")) for text in column(table, number)]


def mutated(bases, places):
    bases = list(bases)
    for place in places:
        bases[place] = "CGTA"["ACGT".index(bases[place])]
    return "".join(bases)


def test_the_differences_sort_and_show_in_the_plot(mumph, visit, tmp_path):
    bases = "".join(random.Random(2).choices("ACGT", k=60_000))
    snps = range(100, 12_100, 100)
    query = mutated(bases, snps)
    inverted = query[20_000:30_000][::-1].translate(str.maketrans("ACGT", "TGCA"))
    query = query[:20_000] + inverted + query[30_000:45_000] + query[45_900:]
    files = [tmp_path / "reference.fa", tmp_path / "<b>&.fa"]
    for path, sequence in zip(files, [bases, query], strict=True):
        path.write_text(f">{HOSTILE}\n{sequence}\n")
    mumph("diff", *files, "-o", tmp_path / "diff.html")
    page = visit(tmp_path / "diff.html")
    answer = page.locator("main p").first.inner_text()
    assert all(words in answer for words in ["of <b>& (59,100 bases)", "120 SNPs", "1 inversion"])
    assert "mumph diff " in page.locator("footer").inner_text()
    assert mumph("--version").strip() in page.locator("footer").inner_text()

    moves, variants = page.locator(".table").all()
    assert column(moves, 1) == ["inversion", "deletion"]
    assert column(moves, 3) == [HOSTILE] * 2
    moves.get_by_role("button", name="Bases").click()
    assert column(moves, 1) == ["deletion", "inversion"]
    moves.get_by_role("button", name="Show").last.click()
    point_at(page, 0.5, 0.5)
    expect(page.get_by_role("tooltip")).to_contain_text("reverse")

    positions = [snp + 1 for snp in snps]
    assert numbers(variants, 2) == positions[:50]
    variants.get_by_role("button", name="Next").click()
    assert numbers(variants, 2) == positions[50:100]
    variants.get_by_role("button", name="Position").dblclick()
    variants.get_by_role("searchbox").fill("snp")
    assert numbers(variants, 2) == positions[::-1][:50]


def test_unrelated_genomes_give_a_page_that_says_so(mumph, visit, tmp_path):
    files = [tmp_path / "a.fa", tmp_path / "b.fa"]
    for seed, path in enumerate(files):
        path.write_text(">r\n" + "".join(random.Random(seed).choices("ACGT", k=5_000)))
    mumph("diff", *files, "-o", tmp_path / "diff.html", "-o", tmp_path / "diff.svg")
    page = visit(tmp_path / "diff.html")
    expect(page.locator("main p").first).to_contain_text("No part of b aligns to a")
    expect(page.locator(".warning")).to_contain_text("unrelated")
    assert "Nothing aligns" in (tmp_path / "diff.svg").read_text()


def test_the_report_of_an_alignment_names_a_stranger_and_sorts(mumph, visit, tmp_path):
    bases = "".join(random.Random(3).choices("ACGT", k=30_000))
    genomes = {
        "first": bases,
        HOSTILE: mutated(bases, range(1_000, 4_000, 1_000)),
        "far": mutated(bases, range(10_000, 20_000, 500)),
        "stranger": "".join(random.Random(4).choices("ACGT", k=20_000)),
    }
    (tmp_path / "all.fa").write_text("".join(f">{n}\n{s}\n" for n, s in genomes.items()))
    options = ["--genome-by", "record", "--soft-core", "0.7", "--report", tmp_path / "report.html"]
    assert mumph("align", tmp_path / "all.fa", *options) == ""
    page = visit(tmp_path / "report.html")
    answer = page.locator("main p").first.inner_text()
    assert "The core has 23 SNPs" in answer and f"first and {HOSTILE}, are 3 SNPs apart" in answer
    expect(page.locator(".warning").first).to_contain_text("stranger")
    expect(page.get_by_text("Left out")).to_contain_text("stranger")

    table = page.locator(".table")
    assert column(table, 1) == list(genomes)
    assert column(table, 6) == [HOSTILE, "first", "first", ""]
    table.get_by_role("button", name="Aligned").click()
    assert (column(table, 1)[0], column(table, 4)[0]) == ("stranger", "0.0%")
    table.get_by_role("button", name="SNPs to it").dblclick()
    assert column(table, 7) == ["20", "3", "3", ""]

    distances, synteny, density = page.locator("figure").all()
    assert f"far and {HOSTILE}: 23 SNPs" in distances.locator("title").all_text_contents()
    expect(synteny.get_by_text(HOSTILE).first).to_be_visible()
    expect(density).to_contain_text("SNPs in each window of 100 bases")


def test_synteny(mumph, visit, repository, tmp_path):
    mums = mumph("multi", *sorted(repository.glob("tests/data/strains/*.fa.gz")))
    mumph("plot", "-o", tmp_path / "synteny.html", input=mums.replace("\tA\t", f"\t{HOSTILE}\t"))
    expect(visit(tmp_path / "synteny.html").locator("svg").get_by_text(HOSTILE)).to_be_visible()
