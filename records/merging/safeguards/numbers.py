"""ISBNs, ISSNs, LCCNs and PICA+ numbers: the incoming record is made to carry ours too."""

from collections.abc import Callable
from dataclasses import dataclass

from records import identifiers
from records.merging.draft import Draft
from records.merging.order import insert_by_tag
from records.merging.rules import Lookup
from records.merging.safeguards.class_numbers import keep_class_numbers
from records.merging.safeguards.control_numbers import keep_control_numbers
from records.record import SUBFIELD_MARK, Field, Flavour, RecordType, subfield_values
from records.roles import ROLES


@dataclass(frozen=True, slots=True)
class _Standard:
    """With `cancelled`, a record has one current number, and a former one takes that code."""

    tag: str
    normal: Callable[[str], str]
    codes: str = "az"
    cancelled: str = ""

    def numbers(self, line: str) -> dict[str, str]:
        """The valid ones, by their normal form. A mistyped number is free to go."""
        values = subfield_values(line, self.codes)
        return {key: value for value in values if (key := self.normal(value))}


def _isbn_or_as_given(value: str) -> str:
    return identifiers.isbn(value) or value.strip()


_LCCN = _Standard("010", identifiers.lccn, cancelled="z")
_STANDARD = {
    (Flavour.MARC21, RecordType.BIBLIO): (
        _LCCN,
        _Standard("020", identifiers.isbn),
        _Standard("022", identifiers.issn, "ayz", cancelled="z"),
        _Standard("024", identifiers.product_number),
    ),
    (Flavour.MARC21, RecordType.AUTHORITY): (_LCCN,),
    (Flavour.UNIMARC, RecordType.BIBLIO): (
        _Standard("010", identifiers.isbn),
        _Standard("011", identifiers.issn, "ayz", cancelled="y"),
        _Standard("013", identifiers.product_number),
        _Standard("073", identifiers.product_number),
    ),
    (Flavour.UNIMARC, RecordType.AUTHORITY): (),
    **dict.fromkeys(
        [(Flavour.PICA, each) for each in RecordType],
        tuple(_Standard(tag, _isbn_or_as_given, "0A") for tag in ROLES[Flavour.PICA].numbers),
    ),
}


def keep_numbers(draft: Draft) -> None:
    old, new, lookup, tags = draft.old, draft.new, draft.lookup, draft.changed_tags
    if not tags.isdisjoint(draft.roles.numbers):
        _keep_standard_numbers(old, new, lookup)
    if not tags.isdisjoint(draft.roles.class_numbers):
        keep_class_numbers(old, new, lookup)
    if draft.flavour is Flavour.PICA:
        _keep_other_ppn(old, new, lookup)
    elif not tags.isdisjoint(("001", "003", "019", "035", "801")):
        keep_control_numbers(old, new, lookup, theirs_stand=draft.offer.numbered)


def is_safeguarded(field: Field, lookup: Lookup) -> bool:
    """Whether the field has a number that `keep_numbers` can read, and so will keep."""
    kinds = _STANDARD[lookup.flavour, lookup.record_type]
    return field.tag == "035" or any(k.tag == field.tag and k.numbers(field.text) for k in kinds)


def _keep_standard_numbers(old: list[str], new: list[str], lookup: Lookup) -> None:
    """ISBNs and the like that the incoming record does not mention, even as cancelled."""
    for kind in _STANDARD[lookup.flavour, lookup.record_type]:
        ours, theirs = ([line for line in side if line.startswith(kind.tag)] for side in (old, new))
        if not ours or ours == theirs:
            continue
        staying = [line for line in ours if not lookup.takes_away(line)]
        held = {key for line in staying for key in kind.numbers(line)}
        for line in theirs:
            if line not in ours and (keys := kind.numbers(line)) and held.issuperset(keys):
                new.remove(line)
        known = held | {key for line in theirs for key in kind.numbers(line)}
        current = next((line for line in theirs if line in new), "") if kind.cancelled else ""
        for line in ours:
            missing = [value for key, value in kind.numbers(line).items() if key not in known]
            if missing and current:
                place = new.index(current)
                current += "".join(SUBFIELD_MARK + kind.cancelled + value for value in missing)
                new[place] = current
            elif missing:
                insert_by_tag(new, line, lookup.tag_width)


def _keep_other_ppn(old: list[str], new: list[str], lookup: Lookup) -> None:
    """Of two PPNs, the one that gives way goes to 003D."""
    ours, theirs = (next((n for n in side if n.startswith("003@")), "") for side in (old, new))
    if ours and theirs and ours != theirs:
        other = "003D" + (ours if lookup.takes_away(ours) else theirs)[4:]
        if other not in new:
            insert_by_tag(new, other, lookup.tag_width)
