"""Reads the exports back, and makes small plants to export."""

import csv
import io
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl

from app.exports.formats import FORMATS
from solvers import Plant, evaluate

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = [
    '</text><script>alert("&")</script>',
    "=1+1",
    "+1",
    "-2",
    "@SUM(A1)",
    "\t=1",
    "a;=1",
    "007",
    "<r><t>x</t></r>",
    "http://plant.invalid/",
    "bell\x07\x1b[2J\x00\uffff",
    'Säge, "fein"\n🔧',
    "",
]
MONDAY = {"origin": "2027-03-01T06:00:00+01:00", "unit": "hours", "timezone": "Europe/Berlin"}


def row(job, operation, machine, start, **fields):
    return {"job": job, "operation": operation, "machine": machine, "start": start, **fields}


def workshop_request(first=None, **fields):
    """A plant that is open for hours 0-8 of each day, with this plan, in which A is late.

    saw      B 0-2, A 2-5
    booth 1  changeover 4-5, A 5-8 and 24-26
    booth 2  B 2-4
    """
    painting = {"group": "paint", "calendar": "day", "changeovers": "colours"}
    jobs = {"A": ("white", 8, 3, 5), "B": ("black", 30, 2, 2)}
    request = {
        "clock": MONDAY,
        "calendars": [{"id": "day", "shifts": [{"start": "06:00", "end": "14:00"}]}],
        "changeovers": [{"id": "colours", "rules": [{"duration": 1}]}],
        "machines": [
            {"id": "booth 1", "family": "black", **painting},
            {"id": "saw", "calendar": "day"},
            {"id": "booth 2", **painting},
        ],
        "jobs": [
            {
                "id": job,
                "family": family,
                "due": due,
                "operations": [
                    {"id": "10", "machine": "saw", "duration": sawing},
                    {"id": "20", "machine": "paint", "duration": paint},
                ],
            }
            for job, (family, due, sawing, paint) in jobs.items()
        ],
        "initial_schedule": [
            row("B", "10", "saw", 0, **first or {}),
            row("A", "10", "saw", 2),
            row("B", "20", "booth 2", 2),
            row("A", "20", "booth 1", 5),
        ],
    }
    return request | fields


def workshop(first=None, **fields):
    return evaluated(workshop_request(first, **fields))


def evaluated(request):
    plant = Plant(**request)
    return plant, evaluate(plant)


def chart(pair, **style):
    return ElementTree.fromstring(FORMATS[".svg"](*pair, **style))


def marked(root, name):
    return [element for element in root.iter() if element.get("class") == name]


def boxes(root):
    """The left and right edge, the top and the fill of each box, by its tooltip."""
    return {
        box[0].text: (x := float(box.get("x")), x + float(box.get("width")), box.get("y"), box.get("fill"))
        for box in root.iter(f"{SVG}rect")
        if len(box)
    }


def texts(root):
    return [text.text for text in root.iter(f"{SVG}text")]


def rows(pair):
    content = FORMATS[".csv"](*pair)
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def book(pair):
    return openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"](*pair)))


class Page(HTMLParser):
    def __init__(self, pair):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(FORMATS[".html"](*pair).decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data
