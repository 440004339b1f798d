"""Whose a field is, where that changes which rule governs it: $5, and links to host records."""

import re
from collections.abc import Collection

from records.merging.rules import HELD, Lookup, Rule, When
from records.record import SUBFIELD_MARK, Flavour, Record, RecordType, subfield_values

INSTITUTION = SUBFIELD_MARK + "5"
HOST_TAGS = {Flavour.MARC21: ("773",), Flavour.UNIMARC: ("461", "463")}
_INSTITUTIONS = re.compile(f"{INSTITUTION}[^{SUBFIELD_MARK}]*")
_AGENCY = re.compile(r"\s*\(([^)]*)\)")

Ruled = tuple[list[str], list[Rule]]
"""A record's lines, and the rule for each."""


def tell_institutions(
    ours: Ruled, theirs: Ruled, incoming: Record, lookup: Lookup, codes: Collection[str]
) -> None:
    """Lift the rule for $5 from the issuing agency's fields, and from ours that are not ours.

    Until the library has named its codes, any field that we hold may be its own.
    """
    own = set(map(_code, codes))
    issuers = _issuers(incoming, bool(own)) - own
    issued = set()
    for place, line in enumerate(theirs[0]):
        if INSTITUTION in line and _owners(line) <= issuers:
            _lift(theirs, place, lookup)
            issued.add(line[:3])
    authority = lookup.record_type is RecordType.AUTHORITY
    for place, line in enumerate(ours[0]):
        if INSTITUTION in line:
            owners = _owners(line)
            updated = owners <= issuers and (authority or line[:3] in issued)
            if updated or (own and all(owners) and not any(_is_one_of(o, own) for o in owners)):
                _lift(ours, place, lookup)


def _issuers(incoming: Record, knows_own: bool) -> set[str]:
    """In UNIMARC a $5 always marks a copy, which is no agency's to describe for us."""
    if incoming.flavour is not Flavour.MARC21:
        return set()
    codes = [incoming.control("003")]
    if incoming.record_type is RecordType.AUTHORITY:
        codes += ["DLC"] if incoming.values("010", "a") else []
        codes += incoming.values("040", "a") if knows_own else []
    return set(map(_code, codes)) - {""}


def _lift(side: Ruled, place: int, lookup: Lookup) -> None:
    lines, rules = side
    condition = rules[place].condition
    if condition and (condition.when, condition.subfield) == (When.HAS, "5"):
        rules[place] = lookup.rule(lines[place][:3], _INSTITUTIONS.sub("", lines[place][3:]))


def _owners(line: str) -> set[str]:
    return set(map(_code, subfield_values(line, "5")))


def _code(text: str) -> str:
    """UNIMARC follows the code with a colon and a shelf mark."""
    return text.partition(":")[0].strip(" .").casefold()


def _is_one_of(code: str, own: set[str]) -> bool:
    """A branch's code is its library's with a suffix, as in XxU-L."""
    return code in own or code.rpartition("-")[0] in own


def hold_host_links(
    ours: Ruled, existing: Record, incoming: Record, codes: Collection[str]
) -> None:
    """Keep the fields that point at a record in our own catalogue, as for a bound-with."""
    tags = HOST_TAGS[existing.flavour]
    number = "w" if existing.flavour is Flavour.MARC21 else "0"
    given = {value for tag in tags for value in incoming.values(tag, number)}
    agencies = {_code(existing.control("003"))} - {_code(incoming.control("003"))}
    agencies.update(map(_code, codes))
    lines, rules = ours
    for place, line in enumerate(lines):
        if line.startswith(tags):
            hosts = [value for value in subfield_values(line, number) if value not in given]
            # Koha links to the host by $0 and to its item by $9.
            if subfield_values(line, "90".replace(number, "")) or any(
                not (found := _AGENCY.match(host)) or _code(found[1]) in agencies for host in hosts
            ):
                rules[place] = HELD
