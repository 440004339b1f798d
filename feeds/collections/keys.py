"""The vendor's own number for a title, by which a member is found again."""

from records import identifiers
from records.description.standard_numbers import merged_ppns
from records.folding import fold
from records.links import link_key, own_links
from records.record import Flavour, Record
from records.summary import summarise

# Short enough for a database index in any script.
LONGEST = 400


def key_of(record: Record) -> str:
    """Failing a number, whatever else is likeliest to be the same next time."""
    if number := record.control_number.strip():
        return _plain(number)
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
        return [_plain(number) for number in merged_ppns(record)]
    cancelled = record.values("035", "z")
    if has_oclc_number(record):
        return list(map(_plain, [*record.values("019", "a"), *filter(identifiers.oclc, cancelled)]))
    others = [number for number in cancelled if not identifiers.oclc(number)]
    return list(map(_plain, [*others, *merged_ppns(record)]))


def has_oclc_number(record: Record) -> bool:
    """Whether the vendor's own number for it is OCLC's."""
    number = record.control_number.strip() or next(iter(record.values("035", "a")), "")
    return bool(identifiers.oclc(number)) or record.control("003").strip().casefold() == "ocolc"


def is_number(key: str) -> bool:
    return not key.startswith(("link ", "title "))


def _plain(number: str) -> str:
    """Without agency, prefix or padding, any of which a vendor's next file may leave out."""
    number = identifiers.oclc(number.strip()) or number.strip()
    number = number.rpartition(")")[2].strip() if number.startswith("(") else number
    return _storable(number.lstrip("0") or number if number.isdecimal() else number)


def _storable(key: str) -> str:
    return key.replace("\0", "")[:LONGEST]
