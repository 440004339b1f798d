"""The vendor's own number for a title, by which a member is found again."""

from __future__ import annotations

from records import identifiers
from records.folding import fold
from records.links import link_key, own_links
from records.record import Flavour, Record
from records.summary import summarise

# Short enough for a database index in any script.
LONGEST = 400


def key_of(record: Record) -> str:
    """Failing a number, whatever else is likeliest to be the same next time."""
    if number := record.control_number.strip():
        return _plain(number, record.control("003"))
    for number in record.values("035", "a"):
        if number.strip():
            return _plain(number)
    if links := own_links(record):
        return _storable(f"link {link_key(links[0])}")
    summary = summarise(record)
    numbers = " ".join(record.values("020", "a") + record.values("022", "a"))
    return _storable(f"title {fold(f'{numbers} {summary.year} {summary.author} {summary.title}')}")


def former_keys(record: Record) -> list[str]:
    """Those of the records that the vendor has merged into this one."""
    if record.flavour is Flavour.PICA:
        return [_plain(number) for number in record.values("003D", "0")]
    merged = record.values("019", "a") if record.flavour is Flavour.MARC21 else []
    cancelled = (_plain(number) for number in record.values("035", "z"))
    return [*(_plain(number, "OCoLC") for number in merged), *cancelled]


def is_oclc(key: str) -> bool:
    return key.startswith("oclc ")


def _plain(number: str, agency: str = "") -> str:
    """Without its agency, which a delete file often leaves out."""
    number = number.strip()
    marked = f"(OCoLC){number}" if agency.strip().casefold() == "ocolc" else ""
    if oclc := identifiers.oclc(number) or (marked and identifiers.oclc(marked)):
        return f"oclc {oclc}"
    return _storable(number.rpartition(")")[2].strip() if number.startswith("(") else number)


def _storable(key: str) -> str:
    return key.replace("\0", "")[:LONGEST]
