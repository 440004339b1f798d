"""A brief MARC 21 record of an online book or serial, from one row of a list.

The same row always gives the same record, so that an unchanged list changes nothing.
"""

import re
from collections.abc import Iterator

from records import identifiers
from records.formats.assembly import assemble, data_field
from records.lists import coverage, numbers
from records.lists.columns import Layout, Role
from records.lists.standard_numbers import StandardNumbers
from records.lists.table import Row
from records.messages import Message
from records.record import Field, Record

# "Die", "La" and the like are words in other languages, and a list does not name its language.
_ARTICLE = re.compile(r"\W*(?:(?:the|an?|der|das|eine?|les?|une) |l['\u2019])\W*", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand |sub)?totals?|summe|gesamt", re.IGNORECASE)
_ADDRESS = re.compile(r"(?:https?|ftp)://[^\s/]+[^\0-\x1f]*", re.IGNORECASE)
_SERIAL = re.compile(r"serial|journal|periodi|zeitschrift|revue", re.IGNORECASE)
_BOOK = re.compile(r"monograph|book|buch|livre", re.IGNORECASE)


class RowError(Exception):
    """The row makes no record. The message gives cause and remedy."""


def record_of(layout: Layout, row: Row, warnings: list[str]) -> Record:
    _check(layout, row)
    kind = layout.first(Role.TYPE, row)
    says_serial = bool(_SERIAL.search(kind) or layout.named("date_first_issue_online", row))
    says_book = bool(_BOOK.search(kind))
    online, printed = (
        StandardNumbers.of(layout, role, row, serial=says_serial and not says_book)
        for role in (Role.ONLINE, Role.PRINT)
    )
    _report(online, printed, warnings)
    has_isbn, has_issn = online.isbns or printed.isbns, online.issns or printed.issns
    serial = bool(_SERIAL.search(kind)) or bool(
        not says_book and not has_isbn and (has_issn or says_serial)
    )
    dates = map(numbers.year, layout.every(Role.YEAR, row))
    year = "" if serial else next(filter(None, dates), "")
    doi = identifiers.product_number(layout.first(Role.DOI, row))
    oclc = layout.first(Role.OCLC, row)
    oclc = identifiers.oclc(oclc) or identifiers.oclc(f"(OCoLC){numbers.digits(oclc)}")
    link = _link(layout, row, doi, warnings)
    if not (link or has_isbn or has_issn) and _TOTAL.fullmatch(row.cells[0].rstrip(" :")):
        raise RowError(Message("it is a total, not a title. Delete the row."))
    other_form = [*(("z", n) for n in printed.isbns), *(("x", n) for n in printed.issns if serial)]
    other_form = [each for each in other_form if each[1] not in online.isbns + online.issns]
    described = [
        *(("020", "  ", [("a", isbn)]) for isbn in online.isbns),
        *(("020", "  ", [("z", isbn), ("q", "print")]) for code, isbn in other_form if code == "z"),
        *(("022", "  ", [("y", text)]) if serial else ("020", "  ", [("z", text)])
          for text in online.invalid),
        # A book's ISSN is that of its series, which its other volumes have too.
        *(("022", "  ", [("a", issn)]) for issn in online.issns if serial),
        ("024", "7 ", [("a", doi), ("2", "doi")] if "/" in doi else []),
        ("035", "  ", [("a", oclc and f"(OCoLC){oclc}")]),
        *_names_and_title(layout, row),
        ("250", "  ", [("a", _edition(layout.first(Role.EDITION, row)))]),
        ("264", " 1", [("b", layout.first(Role.PUBLISHER, row)), ("c", year)]),
        ("300", "  ", [("a", "1 online resource")]),
        ("338", "  ", [("a", "online resource"), ("b", "cr"), ("2", "rdacarrier")]),
        *(("776", "08", [("i", "Print version:"), each]) for each in other_form),
        ("856", "40", [("u", link), ("z", coverage.note(layout, row))] if link else []),
    ]  # fmt: skip
    fields = list(_control_fields(_number(layout, row, warnings), year, serial=serial))
    for tag, indicators, subfields in sorted(described, key=lambda each: each[0]):
        if filled := [(code, value) for code, value in subfields if value]:
            fields.append(data_field(tag, indicators, filled, warnings))
    # Encoding level 3 is "abbreviated", and c says that ISBD's punctuation is left out.
    return assemble(f"00000na{'s' if serial else 'm'} a22000003c 4500", fields, warnings)


def _check(layout: Layout, row: Row) -> None:
    if row.damage:
        raise RowError(row.damage)
    if any(row.cells[len(layout.row.cells) :]):
        raise RowError(
            Message(
                "it has more cells than there are headings, so they may be in the wrong columns. "
                "Put quotation marks round any cell that holds the separator."
            )
        )
    if not layout.first(Role.TITLE, row):
        raise RowError(Message("it has no title. Fill it in, or delete the row."))
    if len(layout.places) > 1 and sum(map(bool, row.cells)) == 1 and not row.links:
        raise RowError(
            Message(
                "it has nothing but “%(text)s”, so it may be a note. Fill it in, or "
                "delete the row.",
                text=layout.first(Role.TITLE, row)[:100],
            )
        )


def _rounded(text: str) -> str:
    return Message(
        "a spreadsheet has rounded “%(text)s”, and its last digits are lost. Use the vendor's own "
        "file, without saving it from Excel.",
        text=text,
    )


def _report(online: StandardNumbers, printed: StandardNumbers, warnings: list[str]) -> None:
    rounded = online.rounded + printed.rounded
    # Without its ISBN a title that is held would look new.
    if rounded and not online.isbns:
        raise RowError(_rounded(rounded[0]))
    warnings += [
        Message("A spreadsheet has rounded “%(number)s”, so it was left out.", number=n)
        for n in rounded
    ]
    invalid = online.invalid + printed.invalid
    warnings += [
        Message("“%(text)s” is not a valid ISBN or ISSN.", text=text[:100]) for text in invalid
    ]


def _number(layout: Layout, row: Row, warnings: list[str]) -> str:
    """Rounded numbers are alike, and would make one title of many."""
    number = layout.first(Role.NUMBER, row)
    if "+" in number and numbers.EXPONENT.fullmatch(number):
        number = numbers.digits(number)
    elif not number.isdecimal():
        return number
    if numbers.is_rounded(number):
        warnings.append(
            Message("A spreadsheet has rounded “%(number)s”, so it was left out.", number=number)
        )
        return ""
    return number


def _control_fields(number: str, year: str, *, serial: bool) -> Iterator[Field]:
    if number:
        yield Field("001", number)
    yield Field("006", "m     o  d        ")
    yield Field("007", "cr |||||||||||")
    dates = "uuuuuuuuu" if serial else f"s{year}    " if year else "nuuuuuuuu"
    yield Field("008", f"      {dates}xx |||||o|||||||||||und d")


def _names_and_title(layout: Layout, row: Row) -> Iterator[tuple[str, str, list[tuple[str, str]]]]:
    authors, editors = (
        [name for cell in layout.every(role, row) for name in re.split(r" ?[;|] ?", cell) if name]
        for role in (Role.AUTHOR, Role.EDITOR)
    )
    for place, name in enumerate(authors):
        yield "700" if place else "100", "1 ", [("a", name)]
    for name in editors:
        yield "700", "1 ", [("a", name), ("e", "editor")]
    title, subtitle = layout.first(Role.TITLE, row), layout.first(Role.SUBTITLE, row)
    if not subtitle:
        title, _colon, subtitle = title.partition(": ")
    article = _ARTICLE.match(title)
    skipped = article.end() if article and article.end() < min(10, len(title)) else 0
    parts = [("a", title.strip()), ("b", subtitle), ("n", layout.first(Role.VOLUME, row))]
    yield "245", f"{int(bool(authors))}{skipped}", parts


def _edition(text: str) -> str:
    if not re.fullmatch(r"[0-9]{1,3}", text):
        return text
    ending = {"1": "st", "2": "nd", "3": "rd"}.get(text[-1], "th") if text[-2:-1] != "1" else "th"
    return f"{text}{ending} edition"


def _link(layout: Layout, row: Row, doi: str, warnings: list[str]) -> str:
    """An address that is written out outranks the one behind it, which editing leaves stale."""
    written = layout.every(Role.URL, row)
    places = [*layout.places.get(Role.URL, ()), *layout.places[Role.TITLE]]
    behind = [row.links[place] for place in places if place in row.links]
    bare = [f"https://{text}" for text in written if text.lower().startswith(("www.", "doi.org/"))]
    for address in (*written, *behind, *bare):
        if _ADDRESS.fullmatch(address):
            return address.replace(" ", "%20")
    if written:
        warnings.append(
            Message("“%(text)s” is not a web address, so it was left out.", text=written[0][:100])
        )
    return f"https://doi.org/{doi}" if "/" in doi else ""
