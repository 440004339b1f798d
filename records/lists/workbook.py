"""The tables in an Excel workbook (.xlsx), with the links behind their cells."""

import posixpath
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from typing import Any, BinaryIO

from lxml import etree

from records import limits
from records.lists.table import Row, Table, TableError, plain
from records.messages import Message, joined

# All but the sheets is held in memory, the texts of the cells among it.
LARGEST_PART = 256 * limits.MB
_EXCEL_ROWS = 2**20
_LINK_FORMULA = re.compile(r'HYPERLINK\(\s*"([^"]+)"\s*[,;)]', re.IGNORECASE)


def is_workbook(stream: BinaryIO) -> bool:
    start = stream.tell()
    try:
        with zipfile.ZipFile(stream) as archive:
            # An archive that is cut short can pass for a workbook that is stored in it.
            is_whole = any(part.header_offset == 0 for part in archive.infolist())
            return is_whole and "xl/workbook.xml" in archive.namelist()
    except zipfile.BadZipFile, NotImplementedError, OSError, ValueError:
        return False
    finally:
        stream.seek(start)


def tables(stream: BinaryIO, allowance: limits.Allowance) -> list[Table]:
    """One for each visible sheet. They can be read for as long as the stream is open."""
    # Importing it takes a fifth of a second, which every command would pay.
    import openpyxl

    with _explained(), warnings.catch_warnings(action="ignore"):
        archive = zipfile.ZipFile(stream)
        _admit(archive.infolist(), allowance)
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [Table(_rows(sheet, archive), sheet.title) for sheet in visible]


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except TableError:
        raise
    # openpyxl has no error of its own for a damaged part: it raises whatever it runs into.
    except Exception as error:
        raise TableError(
            Message("The workbook is damaged. Download it again, or save the sheet as CSV.")
        ) from error


def _admit(parts: list[zipfile.ZipInfo], allowance: limits.Allowance) -> None:
    remedy = Message("Save the sheet as CSV.")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise TableError(
            joined([Message("The workbook is compressed by a method other than Deflate."), remedy])
        )
    if not allowance.spend(sum(part.file_size for part in parts)):
        raise TableError(
            joined(
                [
                    Message(
                        "The workbook unpacks to more than %(limit)s, the limit for a file "
                        "of its size.",
                        limit=allowance.size,
                    ),
                    remedy,
                ]
            )
        )
    held = sum(part.file_size for part in parts if not part.filename.startswith("xl/worksheets/s"))
    if held > LARGEST_PART:
        largest = limits.size_label(LARGEST_PART)
        raise TableError(
            joined(
                [
                    Message(
                        "The workbook holds more than %(largest)s of text, the limit.",
                        largest=largest,
                    ),
                    remedy,
                ]
            )
        )


def _rows(sheet: Any, archive: zipfile.ZipFile) -> Iterator[Row]:
    with _explained():
        links = _links(archive, sheet._worksheet_path)
        # Some programs declare every sheet to be one cell in size.
        sheet.reset_dimensions()
        for line, values in enumerate(islice(sheet.iter_rows(values_only=True), _EXCEL_ROWS), 1):
            cells = list(map(_text, values))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                raw = "\t".join(cells).encode(errors="replace") + b"\n"
                yield Row(line, cells, raw, links.get(line, {}))


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, datetime):
        return value.date().isoformat()
    # Excel keeps fifteen digits of a number, and zeros in place of the rest.
    if isinstance(value, int) and value >= 10**15:
        return f"{value:.5E}"
    return "" if value is None else plain(str(value).replace("_x000D_", ""))


def _links(archive: zipfile.ZipFile, path: str) -> dict[int, dict[int, str]]:
    """By row and place. openpyxl gives them only if it holds the whole sheet in memory."""
    from openpyxl.utils.cell import coordinate_to_tuple

    links: dict[int, dict[int, str]] = defaultdict(dict)
    folder, name = posixpath.split(path)
    targets = {}
    if (relations := f"{folder}/_rels/{name}.rels") in archive.namelist():
        found = _elements(archive, relations, "Relationship")
        targets = {each.get("Id"): each.get("Target") for each in found}
    for element in _elements(archive, path, "row", "f", "hyperlink"):
        cell = address = ""
        if element.tag.endswith("}hyperlink"):
            relation = next((v for key, v in element.items() if key.endswith("}id")), "")
            cell, address = element.get("ref"), targets.get(relation, "")
            if address and (fragment := element.get("location")):
                address += f"#{fragment}"
        elif element.tag.endswith("}f") and (formula := _LINK_FORMULA.match(element.text or "")):
            cell, address = element.getparent().get("r"), formula[1]
        if cell and address:
            line, column = coordinate_to_tuple(cell.partition(":")[0])
            links[line][column - 1] = address
    return links


def _elements(archive: zipfile.ZipFile, path: str, *names: str) -> Iterator[Any]:
    tags = [f"{{*}}{name}" for name in names]
    with archive.open(path) as part:
        for _event, element in etree.iterparse(part, tag=tags, resolve_entities=False):
            yield element
            element.clear()
