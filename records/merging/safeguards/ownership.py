"""Whose a field is, where that changes which rule governs it: $5, and links to host records."""

import re

from records.merging.draft import Draft
from records.merging.rules import HELD, Lookup, Rule, When
from records.record import FIELD_MARK, SUBFIELD_MARK, Flavour, Record, RecordType, subfield_values

# OCLC, national libraries and union catalogues: neither a vendor nor the library itself.
SHARED_AGENCIES = ("ocolc", "dlc", "dgpo", "dnlm", "uk", "de-101", "de-600", "de-627")
INSTITUTION = SUBFIELD_MARK + "5"
_INSTITUTIONS = re.compile(f"{INSTITUTION}[^{SUBFIELD_MARK}]*")
_AGENCY = re.compile(r"\s*\(([^)]*)\)")

Ruled = tuple[list[str], list[Rule]]
"""A record's lines, and the rule for each."""


def tell_institutions(draft: Draft) -> None:
    """Lift the rule for $5 from the issuing agency's fields, and from ours that are not ours.

    Until the library has named its codes, any field that we hold may be its own.
    """
    if draft.flavour is Flavour.PICA or (
        INSTITUTION not in draft.existing.text and INSTITUTION not in draft.incoming.text
    ):
        return
    ours, theirs, lookup = (draft.old, draft.old_rules), (draft.new, draft.new_rules), draft.lookup
    own = set(map(_code, draft.rules.institutions))
    issuers = _issuers(draft.incoming, bool(own)) - own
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


def hold_host_links(draft: Draft) -> None:
    """Keep the fields that point at a record in our own catalogue, as for a bound-with.

    Until the library has named its codes, any may be its own but the sender's or a shared one.
    """
    tags, sender = draft.roles.hosts, _code(draft.incoming.control("003"))
    if not any(FIELD_MARK + tag in draft.existing.text for tag in tags):
        return
    number = "w" if draft.flavour is Flavour.MARC21 else "0"
    given = {value for tag in tags for value in draft.incoming.values(tag, number)}
    given.update(value for pair in draft.pairs for value in pair.base.field.values(number))
    own = {_code(draft.existing.control("003"))} - {sender} | set(
        map(_code, draft.rules.institutions)
    )

    def is_ours(host: str) -> bool:
        if not (found := _AGENCY.match(host)) or (agency := _code(found[1])) in own:
            return True
        return not draft.rules.institutions and agency not in (sender, *SHARED_AGENCIES)

    for place, line in enumerate(draft.old):
        if line.startswith(tags):
            hosts = [value for value in subfield_values(line, number) if value not in given]
            # Koha links to the host by $0 and to its item by $9.
            if subfield_values(line, "90".replace(number, "")) or any(map(is_ours, hosts)):
                draft.old_rules[place] = HELD
