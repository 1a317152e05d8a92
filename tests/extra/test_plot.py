"""`mumph plot` on real anchors, read by an XML parser."""

from xml.etree import ElementTree


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_a_panel_for_each_real_genome(mumph, ragout, tmp_path):
    query, *references = sorted(ragout.glob("H.Pylori/references/*"))
    mumph("index", *references, "-o", tmp_path / "idx")
    for form in "tsv", "paf":
        anchors = mumph("-x", tmp_path / "idx", "--per-genome", "-f", form, query)
        svg = mumph("plot", input=anchors)
        rows = anchors.count("\n") - (form == "tsv")
        expected = {"G27", "Gambia94_24", "Puno120", "SJM180", "Query (Mb)", f"{rows:,} anchors"}
        assert expected <= set(texts(svg))
        assert len(svg) < 600_000


def test_any_bytes_in_a_name_leave_sound_xml(mumph):
    name = b"<a b='c'>&\"]]>\x00\x1b\xff\xef\xbf\xbf"
    svg = mumph("plot", input=b"\t".join([name, b"0\t9\t+", name, name, b"0\t9\t9"]), text=False)
    assert texts(svg).count("<a b='c'>&\"]]>" + "\ufffd" * 4) == 3
