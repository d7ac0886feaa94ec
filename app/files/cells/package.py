"""The parts of an xlsx file around its cells: its sheets, its shared texts and its number formats."""

import posixpath
from collections.abc import Callable
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from app.files.cells.formats import Format, built_in, format_of

Attributes = dict[str, str]


def parse(
    archive: ZipFile,
    path: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Streams a part to the handlers. Names of tags come with their prefixes, which `local` removes."""

    def refuse(*_: object) -> None:
        raise ValueError("xlsx has no document types, whose entities could expand without end.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    with archive.open(path) as stream:
        while chunk := stream.read(2**20):
            parser.Parse(chunk)
    parser.Parse(b"", True)


def local(name: str) -> str:
    return name.rpartition(":")[2]


def _tags(archive: ZipFile, path: str, *wanted: str) -> list[tuple[str, Attributes]]:
    found = []

    def start(name: str, attributes: Attributes) -> None:
        if local(name) in wanted:
            found.append((local(name), {local(key): value for key, value in attributes.items()}))

    parse(archive, path, start)
    return found


def _links(archive: ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one links to, by the link's id."""
    folder, name = posixpath.split(path)
    links = (
        link for _, link in _tags(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    )
    return {
        link["Id"]: (
            posixpath.basename(link["Type"]),
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for link in links
    }


class SheetPart(NamedTuple):
    name: str
    path: str
    visible: bool


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        book = dict(_links(archive, "").values())["officeDocument"]
        links, tags = _links(archive, book), _tags(archive, book, "sheet", "workbookPr")
        present = set(archive.namelist())
        parts = {kind: path for kind, path in links.values() if path in present}
        self.from_1904 = any(own.get("date1904") in ("1", "true") for _, own in tags)
        self.sheets = [
            SheetPart(own["name"], links[own["id"]][1], own.get("state", "visible") == "visible")
            for tag, own in tags
            if tag == "sheet" and own.get("id") and links[own["id"]][0] == "worksheet"
        ]
        if len({sheet.path for sheet in self.sheets}) < len(self.sheets):
            raise ValueError("Each sheet has its own part, so that none is parsed again and again.")
        self.texts = self._texts(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self.formats = self._formats(parts["styles"]) if "styles" in parts else {}
        """By style, for those that show more than a plain number."""

    def _texts(self, path: str) -> list[str]:
        texts, reader = [], RichText()

        def end(name: str) -> None:
            reader.end(local(name))
            if local(name) == "si":
                texts.append(reader.taken())

        parse(self._archive, path, lambda name, _: reader.start(local(name)), end, reader.add)
        return texts

    def _formats(self, path: str) -> dict[str, Format]:
        tags = _tags(self._archive, path, "numFmt", "cellXfs", "cellStyleXfs", "xf")
        codes = built_in()
        styles: list[str] = []
        section = None
        for tag, own in tags:
            if tag == "numFmt" and section is None:
                codes[own["numFmtId"]] = own.get("formatCode", "")[:255]
            elif tag == "xf" and section == "cellXfs":
                styles.append(own.get("numFmtId", "0"))
            elif tag.endswith("Xfs"):
                section = tag
        formats = {number: format_of(codes.get(number, "")) for number in set(styles)}
        return {str(style): found for style, number in enumerate(styles) if (found := formats[number])}


class RichText:
    """Joins the runs of a text, without the readings that Japanese workbooks add to it."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._in_text = self._in_reading = False

    def start(self, tag: str) -> None:
        self._in_text = tag == "t"
        self._in_reading |= tag == "rPh"

    def end(self, tag: str) -> None:
        self._in_text = False
        self._in_reading &= tag != "rPh"

    def add(self, text: str) -> None:
        if self._in_text and not self._in_reading:
            self._parts.append(text)

    def taken(self) -> str:
        text, self._parts = "".join(self._parts), []
        return text
