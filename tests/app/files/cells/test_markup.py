"""Tables and cells written in HTML."""

from tests.support.files import matrix, routes


def test_a_page_with_merged_cells():
    page = """<html><style>td {color: red}</style><table>
    <tr><th rowspan=2>Job<th colspan="2">Saw<th colspan=2>Mill &amp; drill
    <tr><th>Setup<th>Run<th>Setup<th>Run
    <tr><td><b>A</b><td>1&nbsp;<td>4<td>2<td>1</table>"""
    assert routes(page) == {"A": "Saw 5 > Mill & drill 3"}


def test_a_number_loses_its_markup_and_a_name_keeps_it():
    text = "Job,Saw,Mill\n<b>A</b>,<span>5</span>,3\nB,4&nbsp;,2\n"
    assert matrix(text)[1] == {"<b>A</b>": [5, 3], "B": [4, 2]}
