"""The record that a group of duplicates becomes.

The keeper is merged into each of the others, so the safeguards rescue what is theirs.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from records.items.fields import NUMBER, barcode_of, items_of
from records.links import address_of
from records.merging import holdings, linkage
from records.merging.draft import Draft, Offer
from records.merging.engine import Policy, can_overlay, merge
from records.merging.keys import Strictness, key
from records.merging.order import insert_field, lines_of, place_for, rebuilt, seat_of, sole_place
from records.merging.rules import ALL_ON, HELD, OverlayError, OverlayRules
from records.merging.safeguards.groups import with_holdings_apart
from records.merging.safeguards.numbers import is_safeguarded
from records.messages import Message
from records.pica.levels import ILN_TAG, Levels
from records.record import SUBFIELD_MARK, Field, Flavour, Record
from records.roles import ROLES
from records.system.record_numbers import without_koha_number

# Local tags, which the standards leave open, but of which the library system expects one.
_SOLE = {Flavour.MARC21: ("942",), Flavour.UNIMARC: ("090", "099"), Flavour.PICA: (ILN_TAG,)}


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
    policy = Duplicates(rules, keeper)
    for other in others:
        removed = with_holdings_apart(without_koha_number(other), keeper)
        keeper = merge(policy, removed, keeper).record
    return Combined(keeper, tuple(dict.fromkeys(policy.notes)))


class Duplicates(Policy):
    """The keeper is offered with the other's local work, as the set knows it, and its items."""

    weaves = False

    def __init__(self, rules: OverlayRules, kind: Record) -> None:
        super().__init__(OverlayRules("", (), ALL_ON.safeguards, rules.institutions))
        self.own_records = True
        self.notes: list[str] = []
        self._flavour, self._type, self._roles = kind.flavour, kind.record_type, ROLES[kind.flavour]
        self._lookup = rules.lookup(self._flavour, self._type)

    def offer(self, existing: Record, incoming: Record, base: Record | None) -> Offer:
        if self._flavour is Flavour.PICA:
            kept, other = Levels.of(incoming), Levels.of(existing)
            title = tuple(f for f in other.title if self._worth_keeping(f, kept.title))
            both = holdings.merged_levels(kept, Levels(title, other.locals), self._union)
            return Offer(both.record, numbered=True)
        ours, theirs = (linkage.Linked(lines_of(r), self._flavour) for r in (incoming, existing))
        original, fields, items = incoming.fields, incoming.fields, items_of(existing)
        order = list(range(len(fields)))
        for place, field in enumerate(existing.fields):
            if field in items or place in theirs.followers:
                continue
            if self._worth_keeping(field, original) and self._fits(field, fields):
                order.insert(insert_field(fields, field), ~place)
        return Offer(rebuilt(incoming, linkage.assemble(ours, theirs, order)), numbered=True)

    def assemble(self, draft: Draft) -> list[str]:
        width = draft.existing.tag_width
        fields = [Field(line[:width], line[width:]) for line in draft.new]
        for line, rule in zip(draft.old, draft.old_rules, strict=True):
            field = Field(line[:width], linkage.unlinked(line[width:]))
            if rule is HELD and self._fits(field, fields):
                insert_field(fields, field)
        self._add_items(items_of(draft.existing), fields)
        return list(map("".join, fields))

    def _worth_keeping(self, field: Field, present: Sequence[Field]) -> bool:
        if field.is_control or field.tag.startswith(("001", "003@")):
            return False
        if self._flavour is Flavour.UNIMARC and field.tag == "090" and field.values("9"):
            return False  # The removed record's number in the library system.
        if field.tag in self._roles.numbers:
            return not is_safeguarded(field, self._lookup)
        if (link := _link(field)) and link in map(_link, present):
            return False  # The safeguard for links brings its notes.
        rule = self._lookup.rule(*field)
        if rule.protects or (rule.switches.append and not rule.switches.remove):
            return True
        return not rule.switches.delete and all(each.tag != field.tag for each in present)

    def _fits(self, field: Field, present: Sequence[Field]) -> bool:
        same_tag = (key(each, Strictness.CONTENT) for each in present if each.tag == field.tag)
        if key(field, Strictness.CONTENT) in same_tag:
            return False
        kind = self._flavour, self._type
        sole = field.tag in _SOLE[self._flavour] or sole_place(*kind, field.tag)
        if sole and seat_of(field, *kind) in (seat_of(each, *kind) for each in present):
            self.notes.append(
                Message("Left out, as the field cannot be repeated: %(field)s", field=_shown(field))
            )
            return False
        return True

    def _union(self, old: holdings.Fields, new: holdings.Fields) -> holdings.Fields:
        fields = list(old)
        for field in new:
            if self._fits(field, fields):
                insert_field(fields, field)
        return tuple(fields)

    def _add_items(self, items: list[Field], fields: list[Field]) -> None:
        """An item moves whole, with its number and loan. Copies with no barcode all stay."""
        tag = self._roles.item
        held = {self._identity(each): n for n, each in enumerate(fields) if each.tag == tag}
        at = place_for(tag, [each.tag for each in fields])
        for item in items:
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

    def _identity(self, item: Field) -> str | Field | None:
        return barcode_of(item, self._flavour) or (item if item.values(NUMBER) else None)


def _link(field: Field) -> tuple[str, ...]:
    plain = field.values("u") and not field.values("6") and address_of(field)
    return (field.tag, plain, *field.values("3")) if plain else ()


def _shown(field: Field) -> str:
    return f"{field.tag} {field.text.replace(SUBFIELD_MARK, ' $').strip()}"
