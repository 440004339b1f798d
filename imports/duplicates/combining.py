"""The record that a group becomes: the keeper, with the others' items, local work and numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from imports.duplicates import identifiers
from records.identifiers import isbn
from records.items.fields import NUMBER, barcodes
from records.merging import holdings, linkage
from records.merging.order import lines_of, place_for, rebuilt, sole_place
from records.merging.policies.overlay import can_overlay
from records.merging.rules import ITEM_TAGS, OverlayError, OverlayRules
from records.merging.safeguards.scripts import rivals
from records.messages import Message
from records.pica.levels import ILN_TAG, Levels
from records.record import SUBFIELD_MARK, Field, Flavour, Record
from records.system.record_numbers import without_koha_number

# Local tags, which the standards leave open, but of which the library system expects one.
_SOLE = {Flavour.MARC21: ("942",), Flavour.UNIMARC: ("090", "099"), Flavour.PICA: (ILN_TAG,)}
_PICA_BOOKKEEPING = ("001", "003@")


@dataclass(frozen=True, slots=True)
class Combined:
    """`notes` name what could not be carried over."""

    record: Record
    notes: tuple[str, ...]


def combine(keeper: Record, others: Sequence[Record], rules: OverlayRules) -> Combined:
    if not all(can_overlay(keeper, other) for other in others):
        raise OverlayError(
            Message("The records are in different formats. Untick those that differ.")
        )
    result = _Keeper(keeper, rules)
    for other in others:
        result.absorb(other)
    return Combined(result.record, tuple(dict.fromkeys(result.notes)))


def count_items(record: Record) -> int:
    if record.flavour is Flavour.PICA:
        return sum(len(local.copies) for local in Levels.of(record).locals)
    tag = ITEM_TAGS.get((record.flavour, record.record_type))
    return len(record.texts(tag)) if tag else 0


class _Keeper:
    def __init__(self, record: Record, rules: OverlayRules) -> None:
        self.record = record
        self.notes: list[str] = []
        self._flavour, self._type = record.flavour, record.record_type
        self._lookup = rules.lookup(self._flavour, self._type)
        self._item_tag = ITEM_TAGS.get((self._flavour, self._type))

    def absorb(self, other: Record) -> None:
        if self._flavour is Flavour.PICA:
            self._absorb_levels(other)
        else:
            self._absorb_fields(without_koha_number(other))
            self._absorb_items(other)
            self.record = identifiers.with_numbers(self.record, other)

    def _worth_keeping(self, field: Field, present: Iterable[Field]) -> bool:
        rule = self._lookup.rule(*field)
        if rule.protects or (rule.switches.append and not rule.switches.remove):
            return True
        return not rule.switches.delete and all(each.tag != field.tag for each in present)

    def _fits(self, field: Field, present: Sequence[Field]) -> bool:
        if _plain(field) in map(_plain, present):
            return False
        sole = sole_place(self._flavour, self._type, field.tag).split("|")
        sole += [field.tag] if field.tag in _SOLE[self._flavour] else []
        any_head = self._flavour is not Flavour.PICA
        holders = (f for f in present if f.tag in sole and (any_head or f.head == field.head))
        if any(rivals("".join(field), "".join(each), self._flavour) for each in holders):
            self.notes.append(
                Message("Left out, as the field cannot be repeated: %(field)s", field=_shown(field))
            )
            return False
        return True

    def _absorb_fields(self, other: Record) -> None:
        """Places are as in `linkage.assemble`, which brings each field's 880s along."""
        ours = linkage.Linked(lines_of(self.record), self._flavour)
        theirs = linkage.Linked(lines_of(other), self._flavour)
        original, fields = self.record.fields, self.record.fields
        order = list(range(len(fields)))
        for place, field in enumerate(other.fields):
            if field.is_control or field.tag == self._item_tag or place in theirs.followers:
                continue
            if self._flavour is Flavour.UNIMARC and field.tag == "090" and field.values("9"):
                continue  # The removed record's number in the library system.
            if self._worth_keeping(field, original) and self._fits(field, fields):
                at = place_for(field.tag, [each.tag for each in fields])
                fields.insert(at, field)
                order.insert(at, ~place)
        self.record = rebuilt(self.record, linkage.assemble(ours, theirs, order))

    def _absorb_items(self, other: Record) -> None:
        """An item moves whole, with its number and loan. Copies with no barcode all stay."""
        tag, fields = self._item_tag, self.record.fields
        if tag is None:
            return
        held = {self._identity(each): n for n, each in enumerate(fields) if each.tag == tag}
        at = place_for(tag, [each.tag for each in fields])
        for item in (Field(tag, text) for text in other.texts(tag)):
            identity = self._identity(item)
            if identity is None or identity not in held:
                fields.insert(at, item)
                held[identity], at = at, at + 1
                continue
            own = fields[held[identity]]
            codes = {code for code, _value in own.subfields}
            parts = own.subfields + [part for part in item.subfields if part[0] not in codes]
            fields[held[identity]] = Field.of(tag, own.head, parts)
            if not set(item.subfields) <= set(parts):
                self.notes.append(
                    Message(
                        "Left out, as the kept record has this barcode: %(field)s",
                        field=_shown(item),
                    )
                )
        self.record = self.record.with_fields(fields)

    def _identity(self, item: Field) -> str | Field | None:
        keys = barcodes(self.record.with_fields([item]))
        return keys[0] if keys else item if item.values(NUMBER) else None

    def _absorb_levels(self, other: Record) -> None:
        ours, theirs = Levels.of(self.record), Levels.of(other)
        isbns = set(map(isbn, self.record.values("004A", "0A"))) - {""}
        offered = [
            field
            for field in (*identifiers.former_ppn(self.record, other), *theirs.title)
            if not field.tag.startswith(_PICA_BOOKKEEPING)
            and (field.tag in identifiers.PICA_TAGS or self._worth_keeping(field, ours.title))
            and not (field.tag == "004A" and isbns.intersection(map(isbn, field.values("0A"))))
        ]
        arriving = Levels(tuple(offered), theirs.locals)
        self.record = holdings.merged_levels(ours, arriving, self._union).record

    def _union(self, old: holdings.Fields, new: holdings.Fields) -> holdings.Fields:
        fields = list(old)
        for field in new:
            if self._fits(field, fields):
                fields.insert(place_for(field.tag, [each.tag for each in fields]), field)
        return tuple(fields)


def _plain(field: Field) -> str:
    return linkage.unlinked(field.tag + field.text)


def _shown(field: Field) -> str:
    return f"{field.tag} {field.text.replace(SUBFIELD_MARK, ' $').strip()}"
