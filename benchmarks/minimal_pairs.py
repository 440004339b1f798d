"""Invented pairs that differ in one element, expanded from minimal_pairs.txt into records."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from records.record import Field, Flavour, Record

FILE = Path(__file__).with_suffix(".txt")
_BOOK = ("language", "format", "author", "title", "place", "publisher", "year", "extent")
# element: its tag and subfield in MARC 21, UNIMARC and PICA+. Subfields keep this order.
_PLACES = {
    "isbn": "020$a 010$a 004A$0",
    "language": "041$a 101$a 010@$a",
    "author": "100$a 700$a 028A$P",
    "title": "245$a 200$a 021A$a",
    "subtitle": "245$b 200$e 021A$d",
    "number": "245$n 200$h 021C$l",
    "part": "245$p 200$i 021C$a",
    "statement": "245$c 200$f 021A$h",
    "edition": "250$a 205$a 032@$a",
    "place": "260$a 210$a 033A$p",
    "publisher": "260$b 210$c 033A$n",
    "year": "260$c 210$d 011@$a",
    "extent": "300$a 215$a 034D$a",
    "series": "490$a 225$a 036E$a",
    "volume": "490$v 225$v 036E$l",
    "thesis": "502$a 328$a 037C$a",
    "reproduction": "533$a 325$a 037J$a",
}
# What an 880 holds of each tag.
_IN_SCRIPT = {"245": {"a": "script-title", "n": "script-number"}, "250": {"a": "script-edition"}}


@dataclass(frozen=True, slots=True)
class MinimalPair:
    """`name` gives the language, the kind of difference and the line of the file."""

    name: str
    same: bool
    held: Record
    incoming: Record


def pairs() -> Iterator[MinimalPair]:
    book: dict[str, str] = {}
    for number, line in enumerate(FILE.read_text("utf-8").splitlines(), 1):
        cells = [cell.strip() for cell in line.removeprefix("@").split("|")]
        if line.startswith("@"):
            book = dict(zip(_BOOK, cells, strict=True))
            book["statement"] = " ".join(reversed(book["author"].split(", ")))
        elif line and not line.startswith("#"):
            label, kind, *sides = cells
            name = f"{book['language']}-{kind}-{number}"
            held = _record(f"c{number}", book | _changes(sides[0]))
            incoming = _record(f"i{number}", book | _changes(sides[1]))
            yield MinimalPair(name, label == "same", held, incoming)


def _changes(cell: str) -> dict[str, str]:
    return dict(change.split("=", 1) for change in cell.split(" && ") if change)


def _record(number: str, values: Mapping[str, str]) -> Record:
    flavour = Flavour(values["format"])
    column = list(Flavour).index(flavour)
    given = [
        (*places.split()[column].split("$"), values[element])
        for element, places in _PLACES.items()
        if values.get(element)
    ]
    pica = flavour is Flavour.PICA
    head = "" if pica else "  "
    fields = [
        Field.of(tag, head, [(code, text) for _tag, code, text in subfields])
        for tag, subfields in groupby(sorted(given, key=lambda e: e[0]), key=lambda e: e[0])
    ]
    for tag, elements in _IN_SCRIPT.items():
        if found := [(code, values[name]) for code, name in elements.items() if name in values]:
            fields.append(Field.of("880", head, [("6", f"{tag}-00"), *found]))
    fields.append(Field.of("003@", "", [("0", number)]) if pica else Field("001", number))
    leader = f"00000n{values.get('type', 'a')}m a2200000   4500"
    return Record.of(sorted([_coded(values, flavour), *fields]), leader, flavour)


def _coded(values: Mapping[str, str], flavour: Flavour) -> Field:
    year = values["year"]
    match flavour:
        case Flavour.MARC21:
            return Field("008", f"200101s{year}    xx {'':17}{values['language']} d")
        case Flavour.UNIMARC:
            return Field.of("100", "  ", [("a", f"20200101d{year}    m  y0frey50      ba")])
        case Flavour.PICA:
            return Field.of("002@", "", [("0", "Aau")])
