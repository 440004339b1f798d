"""Which vocabulary an authority record belongs to, and who or what it is for."""

import re

from records import identifiers
from records.description.description import Description, remembered
from records.description.numbers import years
from records.description.titles import Designations
from records.folding import fold
from records.record import Field, Flavour

_SOURCED = re.compile(r"\s*\((.+?)\)(.+)")
_THESAURI = {
    "a": "LCSH",
    "b": "LC children's headings",
    "c": "MeSH",
    "d": "NAL",
    "k": "Canadian Subject Headings",
    "r": "AAT",
    "s": "Sears",
    "v": "RVM",
}
_LCCN_THESAURI = {"sh": "a", "sj": "b"}


@remembered
def thesaurus(d: Description) -> str:
    """The vocabulary that an authority's heading belongs to, if the record says."""
    record = d.record
    if record.flavour is not Flavour.MARC21:
        return fold(record.first("152", "b")) if record.texts("250") else ""
    prefix = identifiers.lccn(record.first("010", "a"))[:2]
    code = _LCCN_THESAURI.get(prefix) or record.control("008")[11:12]
    named = fold(record.first("040", "f"))
    return _THESAURI.get(code) or next((t for t in _THESAURI.values() if fold(t) == named), named)


@remembered
def numbers(d: Description) -> Designations:
    """By the file that gave them: GND, ISNI and so on. Cancelled ones count too."""
    record = d.record
    pairs = [
        (found[1], found[2]) for found in map(_SOURCED.match, record.values("035", "az")) if found
    ]
    if record.flavour is Flavour.MARC21:
        fields = (Field("024", text) for text in record.texts("024"))
        pairs += [(s, n) for each in fields for s in each.values("2") for n in each.values("az")]
    elif record.flavour is Flavour.UNIMARC:
        pairs += [("isni", number) for number in record.values("010", "ayz")]
    found: Designations = {}
    for source, number in pairs:
        # An address names no file, and the number is its last part.
        if fold(source) != "uri":
            plain = fold(number.rstrip("/ ").rpartition("/")[2]).replace(" ", "")
            found[fold(source)] = found.get(fold(source), frozenset()) | {plain}
    return found


@remembered
def life(d: Description) -> Designations:
    coded = {"born": d.record.first("046", "f")[:4], "died": d.record.first("046", "g")[:4]}
    return {event: frozenset({year}) for event, year in coded.items() if years(year)}
