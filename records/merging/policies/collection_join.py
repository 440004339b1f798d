"""A vendor's first version of a title that the catalogue holds, and the claims that result."""

from rapidfuzz import fuzz

from records.merging.claims import Claims, address, described, fingerprints
from records.merging.order import place_for, sole_place, unless_unchanged
from records.merging.policies.overlay import keep_description, overlay
from records.merging.rules import OverlayRules
from records.record import Field, Flavour, Record

# Notes, subjects, added entries and series: what a cataloguer adds to a vendor's record.
_ENRICHING = {
    Flavour.MARC21: ("246", "5", "6", "7", "80", "81", "83"),
    Flavour.UNIMARC: ("3", "5", "6", "7"),
    Flavour.PICA: ("037", "04"),
}
_REWORDED = 85


def joined(
    existing: Record, incoming: Record, rules: OverlayRules, claims: Claims, *, keep: bool
) -> Record:
    """With no earlier version to compare, nothing shows that a field we alone have was its."""
    result = (keep_description if keep else overlay)(existing, incoming, rules)
    fields = result.fields
    left = set(fingerprints(fields).values())
    for field, mark in fingerprints(described(existing)).items():
        if mark in left or field.values("6") or _is_sole(field, existing):
            continue
        anothers = mark in claims.others and bool(address(field))
        if anothers or (
            field.tag.startswith(_ENRICHING[existing.flavour]) and not _reworded(field, incoming)
        ):
            fields.insert(place_for(field.tag, [each.tag for each in fields]), field)
    return unless_unchanged(existing, result.with_fields(fields))


def _is_sole(field: Field, record: Record) -> bool:
    return bool(sole_place(record.flavour, record.record_type, field.tag))


def _reworded(field: Field, incoming: Record) -> bool:
    return any(fuzz.ratio(field.text, text) >= _REWORDED for text in incoming.texts(field.tag))


def claims_after(
    claims: Claims, existing: Record | None, incoming: Record, result: Record, *, adopting: bool
) -> Claims:
    """`adopting` means that the member is new, and that nobody else describes the record."""
    sent = described(incoming)
    before = set(fingerprints(described(existing), sent).values()) if existing else set()
    after = set(fingerprints(described(result), sent).values())
    its_own = adopting and existing is not None and _same_record(existing, incoming)
    # What the overlay set has kept of its earlier versions is still no work of ours.
    owned, shared = set(claims.owned & after), set()
    for field, mark in fingerprints(sent).items():
        if mark in claims.owned:
            owned.add(mark)
        elif mark in claims.shared:
            shared.add(mark)
        elif mark in after:
            core = adopting and not field.tag.startswith(_ENRICHING[incoming.flavour])
            its = mark not in before or mark in claims.others or address(field) or its_own or core
            (owned if its else shared).add(mark)
    return Claims(frozenset(owned), frozenset(shared), claims.others)


def _same_record(existing: Record, incoming: Record) -> bool:
    number = incoming.control_number.strip()
    held = (existing.control_number.strip(), *existing.values("035", "a"))
    return bool(number) and any(each.rpartition(")")[2] == number for each in held)
