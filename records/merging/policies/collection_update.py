"""Applying what a vendor has changed since its last version, and nothing else, to our record."""

from dataclasses import dataclass
from urllib.parse import quote

from rapidfuzz import fuzz

from records.links import address_key, split_proxy
from records.merging.claims import (
    Claims,
    address,
    address_code,
    described,
    fingerprints,
)
from records.merging.order import place_for, sole_place, unless_unchanged
from records.merging.rules import Lookup
from records.merging.safeguards.numbers import NUMBER_TAGS
from records.merging.three_way import by_position
from records.record import Field, Flavour, Record

_ALIKE = 60


@dataclass(frozen=True, slots=True)
class ThreeWay:
    """Where both changed a field, `record` has the vendor's, for a person to accept or not."""

    record: Record
    disputed: bool


def three_way(
    base: Record,
    incoming: Record,
    existing: Record,
    claims: Claims,
    lookup: Lookup,
    *,
    links_only: bool = False,
    yielding: bool = False,
) -> ThreeWay:
    """A `yielding` vendor, such as a title list, disputes nothing: what is ours stands."""
    old, new = (
        [field for field in described(each) if not links_only or _is_pointer(field, each)]
        for each in (base, incoming)
    )
    work = _Work(existing, old, new, claims, lookup, yielding)
    work.carry_out()
    leader = existing.leader
    if not links_only and not yielding and not claims.others:
        merged, clash = by_position(base.leader[6:], incoming.leader[6:], leader[6:])
        leader = leader if clash else leader[:6] + merged
    result = Record.of(_dated(work.fields, incoming), leader, existing.flavour)
    return ThreeWay(unless_unchanged(existing, result), work.disputed)


def _is_pointer(field: Field, record: Record) -> bool:
    return bool(address(field)) or field.tag in NUMBER_TAGS[record.flavour]


def _dated(fields: list[Field], incoming: Record) -> list[Field]:
    stamp = incoming.control("005")
    return [Field("005", max(stamp, f.text)) if f.tag == "005" else f for f in fields]


class _Work:
    def __init__(
        self,
        existing: Record,
        old: list[Field],
        new: list[Field],
        claims: Claims,
        lookup: Lookup,
        yielding: bool,
    ) -> None:
        self.fields, self.disputed = existing.fields, False
        self._existing, self._claims, self._lookup = existing, claims, lookup
        self._yielding = yielding
        self._old, self._new = (
            {m: f for f, m in fingerprints(each).items()} for each in (old, new)
        )
        self._marks = fingerprints(old)
        self._prints = fingerprints(described(existing), [*old, *new])
        self._held = {mark: field for field, mark in self._prints.items()}

    def carry_out(self) -> None:
        old, new = self._old, self._new
        dropped = [field for mark, field in old.items() if mark not in new]
        come = [field for mark, field in new.items() if mark not in old and mark not in self._held]
        if any(field.values("6") for field in (*dropped, *come)) and not self._scripts_are_its():
            self.disputed = self._has_scripts_here()
            if not self.disputed:
                come = [field for field in come if not field.values("6")]
        for mark, field in new.items():
            if address(field) and mark in self._held and old.get(mark, field) != field:
                self._change(old[mark], field, self._held[mark])
        for field in dropped:
            successor = self._successor(field, dropped, come)
            if successor:
                come.remove(successor)
            self._drop(field, successor)
        for field in come:
            self._add(field, insist=True)

    def _scripts_are_its(self) -> bool:
        """Fields tied by $6 can follow the vendor's numbering only if all of them are its."""
        ours = {mark for field, mark in self._prints.items() if field.values("6")}
        return ours == {mark for mark, field in self._old.items() if field.values("6")}

    def _has_scripts_here(self) -> bool:
        owned = self._claims.owned - self._claims.others
        return not self._yielding and any(f.values("6") for m, f in self._old.items() if m in owned)

    def _successor(self, field: Field, dropped: list[Field], come: list[Field]) -> Field | None:
        rivals = [each for each in come if self._seat(each) == self._seat(field)]
        best = max(rivals, key=lambda each: _likeness(each, field), default=None)
        alone = len(rivals) == sum(self._seat(each) == self._seat(field) for each in dropped) == 1
        if best is None or alone:
            return best
        keener = max(_likeness(best, each) for each in dropped if each.tag == field.tag)
        return best if _likeness(best, field) >= max(keener, _ALIKE) else None

    def _drop(self, field: Field, successor: Field | None) -> None:
        mark, claims = self._marks[field], self._claims
        held = self._held.get(mark)
        if mark not in claims.owned:
            # A change to what we never took is not taken either.
            if successor and (mark in claims.shared or _is_pointer(field, self._existing)):
                self._add(successor, insist=False)
        elif held and mark not in claims.others and self._may_remove(held, successor):
            self._change(field, successor, held)
        elif held or self._yielding or self._lookup.rule(*field).protects:
            if successor and (held or address(field)):
                self._add(successor, insist=False)
        elif twin := self._edited(field):
            self.disputed = True
            self._replace(twin, successor)
        elif successor:
            self.disputed = True
            self._add(successor, insist=True)

    def _may_remove(self, field: Field, successor: Field | None) -> bool:
        """A set that only adds links does so because it cannot tell whose they are."""
        rule = self._lookup.rule(*field)
        offered = successor or any(each.tag == field.tag for each in self._new.values())
        allowed = rule.switches.remove if offered else rule.switches.delete
        return allowed or (bool(address(field)) and not rule.protects)

    def _edited(self, field: Field) -> Field | None:
        """What somebody here has made of a field of the vendor's."""
        known = {*self._old, *self._new, *self._claims.others}
        local = [f for f, mark in self._prints.items() if mark not in known and f in self.fields]
        rivals = [each for each in local if self._seat(each) == self._seat(field)]
        best = max(rivals, key=lambda each: _likeness(each, field), default=None)
        return best if best and (self._is_sole(field) or _likeness(best, field) >= _ALIKE) else None

    def _change(self, old: Field, new: Field | None, held: Field) -> None:
        if self._lookup.rule(*held).protects:
            return
        if new and address(old) and (codes := _both_changed(old, new, held)):
            self.disputed = self.disputed or not self._yielding
            if not self._yielding:
                parts = (part for part in held.subfields if part[0] not in codes)
                bare = Field.of(held.tag, held.head, parts)
                self._replace(held, bare)
                held = bare
        self._replace(held, _relinked(old, new, held) if new and address(old) else new)

    def _replace(self, held: Field, new: Field | None) -> None:
        if held in self.fields:
            place = self.fields.index(held)
            later = [field for field in self.fields[place:] if field != held]
            self.fields[place:] = [new, *later] if new else later

    def _add(self, field: Field, *, insist: bool) -> None:
        switches = self._lookup.rule(*field).switches
        present = [each for each in self.fields if self._seat(each) == self._seat(field)]
        if not (switches.append or switches.remove if present else switches.add):
            return
        if not (present and self._is_sole(field)):
            self.fields.insert(self._place(field), field)
        elif (
            insist
            and not self._yielding
            and self._prints.get(present[0]) not in self._claims.others
        ):
            self.disputed = True
            self._replace(present[0], field)

    def _place(self, field: Field) -> int:
        """Before whatever follows it in the vendor's record, since a first heading is the chief."""
        sent = list(self._new.items())
        after = sent[[each for _mark, each in sent].index(field) + 1 :]
        for mark, each in after:
            held = self._held.get(mark, each)
            if each.tag == field.tag and held in self.fields:
                return self.fields.index(held)
        return place_for(field.tag, [each.tag for each in self.fields])

    def _is_sole(self, field: Field) -> bool:
        return bool(sole_place(self._lookup.flavour, self._lookup.record_type, field.tag))

    def _seat(self, field: Field) -> str:
        sole = sole_place(self._lookup.flavour, self._lookup.record_type, field.tag)
        return (sole or field.tag) + (field.head if self._lookup.flavour is Flavour.PICA else "")


def _both_changed(old: Field, new: Field, held: Field) -> set[str]:
    """The codes of a link's notes that we and the vendor have each made something else of."""
    codes = {code for code, _value in old.subfields} - {address_code(old)}
    values = {code: [tuple(each.values(code)) for each in (old, new, held)] for code in codes}
    return {
        c
        for c, (was, now, ours) in values.items()
        if len({was, now, ours}) == 3 and was[0] not in ours
    }


def _likeness(one: Field, other: Field) -> float:
    if address(one) and (one.values("3") or other.values("3")):
        # Addresses are often arbitrary, and the part that a link leads to is not.
        same_part = one.values("3") == other.values("3")
        return 100 + fuzz.ratio(one.text, other.text) if same_part else 0
    return fuzz.ratio(
        " ".join(one.values("")) or one.text, " ".join(other.values("")) or other.text
    )


def _relinked(old: Field, new: Field, held: Field) -> Field:
    """The vendor's new link, with our proxy, and with what we added to or took from the old one."""
    code = address_code(new)
    ours = next(iter(held.values(code)), "")
    prefix, behind = split_proxy(ours)
    if held == old and (not prefix or any(split_proxy(each)[0] for each in new.values(code))):
        return new
    parts = []
    for part in new.subfields:
        if part[0] != code:
            parts += [part] if part in held.subfields or part not in old.subfields else []
        elif address_key(part[1]) == address(old):
            parts.append((code, ours))
        elif prefix and not split_proxy(part[1])[0]:
            plain = ours.strip().endswith(behind)
            parts.append((code, prefix + (part[1] if plain else quote(part[1], safe=""))))
        else:
            parts.append(part)
    sent = {address_key(each) for each in old.values(code)}
    for part in held.subfields:
        vendors = part == (code, ours) or (part[0] == code and address_key(part[1]) in sent)
        if not vendors and part not in old.subfields and part not in parts:
            parts.append(part)
    return Field.of(new.tag, held.head if new.head == old.head else new.head, parts)
