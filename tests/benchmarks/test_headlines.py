import pytest

from benchmarks import harness, pages
from benchmarks.headlines import with_headlines


def publish(page, *rows, header=("Family", "Mean % above", "Proved")):
    flags = harness.parser(None).parse_args(["--page", str(page)])
    harness.publish(flags, "braun", "Machines: Braun", "unrelated", "A method.", harness.table(header, rows))


def test_the_page_opens_with_the_figures_of_its_sections():
    page = pages.PAGE.read_text(encoding="utf-8")
    assert page.startswith("# Benchmarks\n\n<!-- headlines -->\n")
    assert with_headlines(page) == page, "Run `python -m benchmarks.headlines`."


def test_a_new_measurement_replaces_its_section_and_its_headline(tmp_path):
    page = tmp_path / "page.md"
    publish(page, ("**All**", "0.777", "1 of 12"))
    publish(page, ("Consistent", "0.100", "0 of 4"), ("**All**", "0.250", "2 of 12"))
    text = page.read_text(encoding="utf-8")
    assert "0.777" not in text
    [row] = pages.rows(pages.section(text, "headlines"))
    assert list(row.values()) == [
        "[Machines: Braun](#machines-braun)",
        "0.250% above the reference and 2 of 12 proved, in 10 s each",
    ]


@pytest.mark.parametrize(
    ("first", "column", "fault"), [("Sum", "Proved", "one row"), ("**All**", "Gap", "Proved")]
)
def test_a_headline_that_fits_no_cell_says_so_and_costs_no_measurement(tmp_path, first, column, fault):
    page = tmp_path / "page.md"
    with pytest.raises(LookupError, match=fault):
        publish(page, (first, "0.777", "1"), header=("Family", "Mean % above", column))
    assert "0.777" in page.read_text(encoding="utf-8")
