"""A record in brief, as a cataloguer would copy it out to tell it from another."""

from collections.abc import Iterable

from records.description import standard_numbers
from records.description.description import Description
from records.record import Flavour, Record, RecordType
from records.summary import summarise
from records.translation import Labelled
from records.translation import gettext_noop as _


class Area(Labelled):
    HEADING = "heading", _("Heading")
    VARIANTS = "variants", _("Variants")
    SOURCES = "sources", _("Sources")
    TITLE = "title", _("Title")
    SCRIPT = "script", _("Original script")
    NAMES = "names", _("Names")
    EDITION = "edition", _("Edition")
    IMPRINT = "imprint", _("Imprint")
    EXTENT = "extent", _("Extent")
    SERIES = "series", _("Series")
    NUMBERS = "numbers", _("Numbers")


_LETTERS = "abcdefghjklmnopqrstuvxyz"
_VARIANTS = {
    Flavour.MARC21: "400 410 411 430 448 450 451 455",
    Flavour.UNIMARC: "400 410 415 420 430 440 450",
    Flavour.PICA: "022@ 028@ 029@ 030@ 041@ 065@",
}
_SOURCES = {Flavour.MARC21: "670", Flavour.UNIMARC: "810", Flavour.PICA: "050E"}
_NON_FILING_MARKS = dict.fromkeys(map(ord, "\x88\x89\x98\x9c"))


def outline(record: Record) -> dict[Area, str]:
    """In reading order. An area that the record lacks is empty."""
    described = Description(record)
    authority = record.record_type is RecordType.AUTHORITY
    areas = _authority(described) if authority else _publication(described)
    if record.flavour is Flavour.PICA:
        return {area: text.replace(" @", " ").removeprefix("@") for area, text in areas.items()}
    return {area: text.translate(_NON_FILING_MARKS) for area, text in areas.items()}


def _publication(d: Description) -> dict[Area, str]:
    title = _joined(" : ", (d.text("title"), d.text("subtitle")))
    title = _joined(". ", (title, d.text("part_number"), d.text("part_name")))
    names = [summarise(d.record).author, *d.every("people"), *d.every("bodies")]
    published = _joined(" : ", (d.text("place"), d.text("publisher")))
    series = _joined(" ; ", (d.text("series"), d.text("series_number")))
    return {
        Area.TITLE: _joined(" / ", (title, d.text("responsibility"))),
        Area.SCRIPT: _joined(" ", d.in_script("245", "abnp")),
        Area.NAMES: _joined(" · ", names),
        Area.EDITION: _joined(" ", [d.text("edition")]),
        Area.IMPRINT: _joined(", ", (published, d.text("date") or str(d.year or ""))),
        Area.EXTENT: _joined(" ; ", (d.text("extent"), d.text("size"))),
        Area.SERIES: series or _joined(", ", (d.text("host"), d.text("host_place"))),
        Area.NUMBERS: _joined(" · ", _numbers(d)),
    }


def _numbers(d: Description) -> Iterable[str]:
    for name in ("isbn", "issn"):
        yield from (f"{name.upper()} {number}" for number in d.apart(name))
    yield from (f"OCLC {number}" for number in sorted(standard_numbers.oclc(d).current))
    yield from (f"LCCN {number.strip()}" for number in d.apart("lccn"))
    for name in ("government_number", "report_number", "publisher_number", "product_number"):
        yield from d.apart(name)


def _authority(d: Description) -> dict[Area, str]:
    record = d.record
    tags = _VARIANTS[record.flavour].split()
    codes = _LETTERS + ("P" if record.flavour is Flavour.PICA else "")
    variants = (" ".join(each.values(codes)) for each in record.fields if each.tag in tags)
    if record.flavour is Flavour.PICA:
        numbers = record.values("007K", "0")
    else:
        numbers = [value for tag in ("010", "024", "035") for value in record.values(tag, "a")]
    return {
        Area.HEADING: summarise(record).title,
        Area.VARIANTS: _joined(" · ", variants),
        Area.SOURCES: _joined(" · ", record.values(_SOURCES[record.flavour], "a")),
        Area.NUMBERS: _joined(" · ", numbers),
    }


def _joined(by: str, parts: Iterable[str]) -> str:
    """Some records carry ISBD's punctuation and some do not, so it is taken off and put back."""
    bare = [each for each in dict.fromkeys(part.strip(" ,:;/=") for part in parts) if each]
    if by == ". ":
        bare[:-1] = [each.removesuffix(".") for each in bare[:-1]]
    return by.join(bare)
