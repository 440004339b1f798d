"""Finding the headings and the identifier columns of a pasted list, a CSV file or a workbook."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from catalog.lookup import cells
from catalog.lookup.cells import Unreadable
from catalog.lookup.schemes import Scheme
from catalog.lookup.scoring import Identifier
from catalog.lookup.titles import Citation
from records.lists import table
from records.lists.columns import Layout, Role, find_layout, layout_of
from records.lists.numbers import year
from records.lists.table import TableError
from records.lists.tables import sheets_of

MOST_ROWS = 20_000
SAMPLE = 200

_HEADINGS = {
    Scheme.ISBN: r"isbn|\bean(?:13)?\b",
    Scheme.ISSN: r"issn",
    Scheme.OCLC: r"oclc|ocolc|\bocn\b",
    Scheme.LCCN: r"lccn|\b(?:lc|congress) (?:control|card)",
    Scheme.HANDLE: r"\bhandle\b|\bhtid\b",
    Scheme.SDR: r"\bsdr\b",
}
_CITED = (Role.TITLE, Role.AUTHOR, Role.YEAR)

Line = tuple[int, list[str]]


@dataclass(frozen=True, slots=True)
class Column:
    place: int
    name: str
    scheme: Scheme | None


@dataclass(frozen=True, slots=True)
class Row:
    """One title, with all of its identifiers."""

    line: int
    cells: list[str]
    identifiers: list[Identifier]
    problems: list[Unreadable]
    citation: Citation | None = None
    """What to look for, if the row has no identifier that can be read."""


@dataclass(frozen=True, slots=True)
class Listing:
    headings: list[str]
    columns: list[Column]
    rows: list[Row]
    first_line: int


def read(data: bytes | str, scheme: Scheme | None = None, column: str = "") -> Listing:
    """`scheme` and `column` are what the person said, and outrank what is detected."""
    refusals = []
    headless = None
    for rows in sheets_of(data):
        try:
            listing = _listing(list(islice(rows, MOST_ROWS + 1)), scheme, column)
        except TableError as refusal:
            refusals.append(refusal)
            continue
        # A workbook may open with a sheet of notes.
        if any(row.identifiers or row.citation for row in listing.rows):
            return listing
        headless = headless or listing
    if headless and not refusals:
        return headless
    raise refusals[0] if refusals else TableError(_("The workbook has no visible sheet."))


def _listing(found: list[table.Row], scheme: Scheme | None, column: str) -> Listing:
    lines = [(row.line, row.cells) for row in found]
    if len(lines) > MOST_ROWS:
        raise TableError(_("The list has over %s lines. Send it in parts.") % f"{MOST_ROWS:,}")
    headings, lines = _split_headings(lines, find_layout(found, {}))
    if not lines:
        raise TableError(_("The list has no identifiers. Put one title on each line."))
    if len(lines) == 1 and not headings and not column:
        lines = _one_to_a_line(*lines[0])
    width = max(len(headings), *(len(row) for _line, row in lines))
    lines = [(line, row + [""] * (width - len(row))) for line, row in lines]
    headings += [""] * (width - len(headings))
    headings = [name or _("Column %d") % (place + 1) for place, name in enumerate(headings)]
    layout = layout_of(table.Row(0, headings), {})
    titled = Role.TITLE in layout.places
    columns = _columns(headings, lines, scheme, column, titled=titled)
    if not columns and not titled:
        raise TableError(
            _(
                "No column looks like identifiers. Choose their kind and name their column, or "
                "head the columns Title, Author and Year."
            )
        )
    rows = [_row(*line, columns, layout) for line in lines]
    if any(row.citation for row in rows):
        places = (layout.places[role][0] for role in _CITED if role in layout.places)
        columns += [Column(place, headings[place], None) for place in places]
    return Listing(headings, columns, rows, lines[0][0])


def _split_headings(lines: list[Line], titled: Layout | None) -> tuple[list[str], list[Line]]:
    """A report may have its title and date above the headings."""
    if titled and len(titled.places) > 1:
        return titled.row.cells, [each for each in lines if each[0] > titled.row.line]
    named = []
    for place, (_line, row) in enumerate(lines[:10]):
        if any(re.search(r"\d{5}", cell) or cells.is_identifier(cell) for cell in row):
            break
        if any(map(_scheme_named, row)):
            named.append(place)
    if named:
        place = max(named, key=lambda each: (sum(map(bool, lines[each][1])), -each))
        return lines[place][1], lines[place + 1 :]
    if len(lines) > 1 and not cells.NUMBERED.search("".join(lines[0][1])):
        return lines[0][1], lines[1:]
    return [], lines


def _scheme_named(heading: str) -> Scheme | None:
    words = heading.lower().replace("_", " ")
    return next((each for each, pattern in _HEADINGS.items() if re.search(pattern, words)), None)


def _one_to_a_line(line: int, row: list[str]) -> list[Line]:
    """A single line of nothing but identifiers is a list of titles, not one title."""
    values = [value for cell in row for value in cells.values_in(cell)]
    if values and all(
        cells.is_identifier(each) or re.fullmatch(r"\d{5,}", each) for each in values
    ):
        return [(line, [value]) for value in values]
    return [(line, row)]


def _columns(
    headings: list[str], lines: list[Line], scheme: Scheme | None, column: str, *, titled: bool
) -> list[Column]:
    places = [_place(column, headings)] if column else range(len(headings))
    named = [
        Column(place, headings[place], _scheme_named(headings[place]))
        for place in places
        if _scheme_named(headings[place])
    ]
    if agreed := [each for each in named if scheme in (None, each.scheme)]:
        return agreed
    samples = {
        place: list(islice((row[place] for _line, row in lines if row[place]), SAMPLE))
        for place in places
    }
    if len(places) == 1 and (column or not titled):
        chosen = list(places)
    elif scheme:
        # Quantities and years are valid OCLC numbers too, so only the likeliest column is read.
        others = [place for place in places if not _scheme_named(headings[place])] or places
        chosen = [max(others, key=lambda place: _valid_length(samples[place], scheme))]
    else:
        chosen = [place for place in places if _holds_identifiers(samples[place])]
    return [Column(at, headings[at], scheme or _checked_scheme(samples[at])) for at in chosen]


def _place(column: str, headings: list[str]) -> int:
    for names in (
        [name.casefold() for name in headings],
        [str(number) for number in range(1, len(headings) + 1)],
        list("abcdefghijklmnopqrstuvwxyz"[: len(headings)]),
    ):
        if column.casefold() in names:
            return names.index(column.casefold())
    raise TableError(
        _("There is no column “%(name)s”. The columns are: %(names)s.")
        % {"name": column, "names": ", ".join(headings)}
    )


def _valid_length(sample: Sequence[str], scheme: Scheme) -> int:
    return sum(
        len(text) ** 2
        for text in sample
        if isinstance(reading := cells.read(text, scheme), Identifier) or reading.rounded
    )


def _holds_identifiers(sample: Sequence[str]) -> bool:
    recognised = sum(any(map(cells.is_identifier, cells.values_in(cell))) for cell in sample)
    return 2 * recognised >= len(sample) > 0 or _checked_scheme(sample) is not None


def _checked_scheme(sample: Sequence[str]) -> Scheme | None:
    """Any number passes a check digit one time in eleven, but a column of them does not."""
    bare = {text for text in sample if re.fullmatch(r"\d{5,}[Xx]?", text)}
    for scheme in (Scheme.ISBN, Scheme.ISSN):
        valid = sum(isinstance(cells.read(text, scheme), Identifier) for text in bare)
        doubtful = [text for text in bare if not cells.scheme_of(text)]
        passed = sum(isinstance(cells.read(text, scheme), Identifier) for text in doubtful)
        if valid >= 2 and 3 * passed >= 2 * len(doubtful) > 0:
            return scheme
    return None


def _row(line: int, row: list[str], columns: list[Column], layout: Layout) -> Row:
    readings = [
        cells.read(value, column.scheme)
        for column in columns
        for value in cells.values_in(row[column.place])
    ]
    found = [each for each in readings if isinstance(each, Identifier)]
    # Beside a good identifier, "n/a" is not a fault.
    problems = [
        each
        for each in readings
        if isinstance(each, Unreadable) and (not found or re.search(r"\d", each.text))
    ]
    citation = None if found else _citation(layout, table.Row(line, row))
    if citation:
        problems = [each for each in problems if re.search(r"\d", each.text)]
    elif not readings:
        problems = [Unreadable("", _("This line has no identifier."))]
    return Row(line, row, found, problems, citation)


def _citation(layout: Layout, row: table.Row) -> Citation | None:
    if not (title := layout.first(Role.TITLE, row)):
        return None
    return Citation(
        ": ".join(filter(None, [title, layout.first(Role.SUBTITLE, row)])),
        layout.first(Role.AUTHOR, row) or layout.first(Role.EDITOR, row),
        year(layout.first(Role.YEAR, row)),
    )
