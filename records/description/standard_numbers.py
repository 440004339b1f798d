"""The numbers by which a publication, or a record of it, is known."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from records import identifiers
from records.description.description import Description, remembered
from records.folding import fold
from records.record import Field, Flavour, Record, RecordType

_PIECE = re.compile(r"[1-9]\d*|[^\W\d]+")
_QUALIFIER = re.compile(r"\([^()]*\)")


@dataclass(frozen=True, slots=True)
class Numbers:
    """Of one kind. `former` are those merged, cancelled or invalid."""

    current: frozenset[str]
    former: frozenset[str] = frozenset()


_NONE = Numbers(frozenset())


def _read(d: Description, element: str, normal: Callable[[str], str]) -> Numbers:
    current, former = d.apart(element), d.apart(f"former_{element}")
    if not current and not former:
        return _NONE
    return Numbers(
        frozenset(filter(None, map(normal, current))), frozenset(filter(None, map(normal, former)))
    )


@remembered
def standard(d: Description) -> tuple[Numbers, ...]:
    """ISBNs, ISSNs and LCCNs."""
    if (
        d.described.record_type is RecordType.AUTHORITY
        and d.described.flavour is not Flavour.MARC21
    ):
        return _NONE, _NONE, _NONE
    readers = {"isbn": identifiers.isbn, "issn": identifiers.issn, "lccn": identifiers.lccn}
    return tuple(_read(d, element, normal) for element, normal in readers.items())


@remembered
def products(d: Description) -> tuple[Numbers, ...]:
    """UPCs, EANs and ISMNs; then DOIs."""
    found = _read(d, "product_number", identifiers.product_number)
    dois = frozenset(each for each in found.current if "/" in each)
    return Numbers(found.current - dois, found.former), Numbers(dois, found.former)


@remembered
def oclc(d: Description) -> Numbers:
    record = d.described
    if record.flavour is Flavour.PICA:
        return Numbers(frozenset(each.lstrip("0") for each in record.values("003O", "0")))
    found = _read(d, "system_number", identifiers.oclc)
    own = record.control("001").strip()
    # Library systems often put their own number in 001, move OCLC's to 035, and leave the 003.
    vouched = not found.current and record.control("003").strip().casefold() == "ocolc"
    number = identifiers.oclc(f"(OCoLC){own}" if vouched and own.isdigit() else own)
    merged = record.values("019", "a") if record.flavour is Flavour.MARC21 else []
    former = found.former.union(each.strip().lstrip("0") for each in merged)
    return Numbers(found.current | {number} if number else found.current, former)


def merged_ppns(record: Record) -> list[str]:
    """The PPNs of the records merged into this one: in PICA+ 003D, or in Sudoc's 035 $9."""
    if record.flavour is Flavour.PICA:
        return record.values("003D", "0")
    if record.flavour is not Flavour.UNIMARC:
        return []
    fields = (Field("035", text) for text in record.texts("035"))
    marked = (each for each in fields if "sudoc" in map(fold, each.values("9")))
    return [number.strip() for each in marked for number in each.values("a")]


@remembered
def source_numbers(d: Description) -> frozenset[str]:
    """The numbers that the record has in the databases it came through."""
    record = d.described
    if record.flavour is Flavour.PICA:
        agency = "ppn"
    else:
        agency = (
            record.control("003") if record.flavour is Flavour.MARC21 else record.first("801", "b")
        )
    own = (
        f"({agency}){record.control_number}"
        if agency.strip() and record.control_number.strip()
        else ""
    )
    merged = [f"({agency}){number}" for number in merged_ppns(record) if agency.strip()]
    others = [each for each in (own, *merged, *d.apart("system_number")) if each.startswith("(")]
    qualified = {fold(each) for each in others if not each.casefold().startswith("(ocolc")}
    return frozenset(qualified.union(oclc(d).current))


@lru_cache(maxsize=5000)
def _pieces(text: str) -> str:
    """ "L.V. 07714" and "LV7714" are one number; "2/3" and "23" are not."""
    pieces = _PIECE.findall(fold(_QUALIFIER.sub("", text)))
    return (
        re.sub(r"(?<=\D) (?=\D)", "", " ".join(pieces)) if any(map(str.isdecimal, pieces)) else ""
    )


@remembered
def documents(d: Description) -> tuple[Numbers, ...]:
    """Government document numbers; then report numbers."""
    return _read(d, "government_number", _pieces), _read(d, "report_number", _pieces)


@remembered
def publisher_numbers(d: Description) -> frozenset[str]:
    """Plate, issue and video numbers. A barcode that is recorded among them is none."""
    texts = (text for text in d.apart("publisher_number") if not identifiers.product_number(text))
    return frozenset(filter(None, map(_pieces, texts)))


@remembered
def own(d: Description) -> frozenset[str]:
    """Its current ISBNs, ISSNs and OCLC number."""
    isbns, issns, _lccns = standard(d)
    return isbns.current | issns.current | oclc(d).current


@remembered
def of_other_formats(d: Description) -> frozenset[str]:
    """The numbers by which it names the same publication on another carrier."""
    marc21 = d.described.flavour is Flavour.MARC21
    tag, isbn_code = ("776", "z") if marc21 else ("452", "y")
    readers = {isbn_code: identifiers.isbn, "x": identifiers.issn, "w": identifiers.oclc}
    named = (read(each) for code, read in readers.items() for each in d.described.values(tag, code))
    return frozenset(filter(None, named)) - own(d)
