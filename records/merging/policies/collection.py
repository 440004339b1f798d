"""A collection's vendor sends a title: for the first time, again, or to withdraw it."""

from collections.abc import Iterable, Sequence

lazy from rapidfuzz import fuzz

from records.links import address_of
from records.merging import holdings
from records.merging.claims import (
    ENRICHING,
    Claims,
    corrected_links,
    described,
    fingerprints,
    in_numbering_of,
)
from records.merging.draft import Offer
from records.merging.engine import Merged, Policy, merge
from records.merging.keys import Strictness, key
from records.merging.linkage import Linked, unlinked
from records.merging.order import insert_field, sole_place
from records.merging.pairing import Marked, Pair, Side, by_position, paired, replayed
from records.merging.policies.overlay import keep_description
from records.merging.renumbering import renumbered, ties_of
from records.merging.rules import ALL_ON, OVERWRITE, OverlayRules, Rule, derived
from records.merging.safeguards.links import clashing_notes
from records.merging.safeguards.registry import Safeguard
from records.merging.switches import SetSwitch
from records.pica.levels import Levels
from records.record import Field, Flavour, Record
from records.roles import ROLES

_REWORDED = 85


class CollectionJoin(Policy):
    """With no earlier version to compare, nothing shows that a field we alone have was its."""

    def __init__(self, rules: OverlayRules, claims: Claims) -> None:
        super().__init__(rules)
        self._claims = claims

    def offer(self, existing: Record, incoming: Record, base: Record | None) -> Offer:
        fields, flavour = incoming.fields, existing.flavour
        sent, codes = set(fingerprints(fields).values()), ROLES[flavour].authority_codes
        headings = {key(field, Strictness.HEADING, flavour) for field in fields}
        for field, mark in fingerprints(described(existing)).items():
            sole = sole_place(flavour, existing.record_type, field.tag)
            if mark in sent or sole or field.values("6"):
                continue
            if (mark in self._claims.others and address_of(field)) or (
                field.tag.startswith(ENRICHING[flavour])
                and not (
                    field.values(codes) and key(field, Strictness.HEADING, flavour) in headings
                )
                and all(fuzz.ratio(field.text, n) < _REWORDED for n in incoming.texts(field.tag))
            ):
                insert_field(fields, field)
        return Offer(incoming.with_fields(fields))


class CollectionUpdate(Policy):
    """What the vendor has changed since the base is offered. In a dispute that is its version.

    A `yielding` vendor, such as a title list, disputes nothing: what is ours stands.
    """

    def __init__(
        self, rules: OverlayRules, kind: Record, claims: Claims, links_only: bool, yielding: bool
    ) -> None:
        self._lookup, self._roles = (
            rules.lookup(kind.flavour, kind.record_type),
            ROLES[kind.flavour],
        )
        self._claims, self._links_only, self._yielding = claims, links_only, yielding
        # A set that only adds links does so because it cannot tell whose they are.
        tags = [tag for tag in self._roles.links if not self._lookup.rule(tag, "").protects]
        lifted = (*rules.rules, *(Rule(tag, OVERWRITE) for tag in tags))
        super().__init__(derived(rules, lifted, SetSwitch.UPDATE_LINKS))

    def offer(self, existing: Record, incoming: Record, base: Record | None) -> Offer:
        assert base is not None
        old, new = self._side(base), self._side(incoming)
        marks = fingerprints(described(existing), [*old.values(), *new.values()])
        held = {mark: field for field, mark in marks.items()}
        disputed = {"880"} if self._tangled(old, held, new) and not self._yielding else set()
        pairs, decided = paired(old, held, new, existing, loose=False), []
        for pair in pairs:
            chosen, clash = self._decide(pair, held)
            decided.append((pair, chosen))
            disputed.update(pair.tags if clash else ())
        frame = (Marked(marks.get(field, ""), field) for field in existing.fields)
        stamp, leader = incoming.control("005"), existing.leader
        fields = [
            Field("005", max(stamp, field.text)) if field.tag == "005" else field
            for field in replayed(frame, decided, new)
        ]
        # An 880 is not offered without its field. The safeguard finds ours another.
        parted = _followers(existing.fields) | _followers(incoming.fields)
        parted -= _followers(fields)
        fields = [field for field in fields if field not in parted]
        if not (self._links_only or self._yielding or self._claims.others):
            if (number := incoming.control("001")) and existing.control("001") == base.control(
                "001"
            ):
                fields = [Field("001", number) if f.tag == "001" else f for f in fields]
            both, clash = by_position(base.leader[6:], incoming.leader[6:], leader[6:])
            leader = leader if clash else leader[:6] + both
        record = Record.of(fields, leader, existing.flavour)
        if added := holdings.sent_again(base, incoming)[0]:
            record = Levels(Levels.of(record).title, added).record
        return Offer(record, pairs, tuple(sorted(disputed)))

    def _side(self, sent: Record) -> Side:
        fields = (f for f in described(sent) if not self._links_only or self._is_pointer(f))
        return {mark: field for field, mark in fingerprints(fields).items()}

    def _is_pointer(self, field: Field) -> bool:
        return bool(address_of(field)) or field.tag in self._roles.numbers

    def _tangled(self, old: Side, held: Side, new: Side) -> bool:
        """Whether the vendor changes a field that $6 ties to one of ours."""
        owned = self._claims.owned - self._claims.others
        coming = (field for mark, field in new.items() if mark not in old and mark not in held)
        going = (field for mark, field in old.items() if mark in owned and mark not in new)
        ours = (field for mark, field in held.items() if mark not in owned and mark not in new)
        return bool(_tied([*coming, *going]) & _tied(ours))

    def _decide(self, pair: Pair, held: Side) -> tuple[Sequence[Marked], bool]:
        """The fields that stand for the pair, and whether a person must look."""
        (base, ours, theirs), claims = pair, self._claims
        link = theirs != base and bool(address_of(theirs.field))
        if link and ours.mark == theirs.mark == base.mark:
            return self._with_notes(pair)
        if theirs.mark in (base.mark, ours.mark):
            return [ours], False
        if not base and not ours:
            switches = self._lookup.rule(*theirs.field).switches
            first = all(field.tag != theirs.field.tag for field in held.values())
            allowed = switches.add if first else switches.append or switches.remove
            return [theirs] if allowed else [], False
        # Its field may have arrived as it was sent, but for the $6 of an 880 of ours.
        scripted = (
            theirs and Field(ours.field.tag, unlinked(ours.field.text)) == base.field != ours.field
        )
        if base and base.mark not in claims.owned and not scripted:
            # A change to what we never took is not taken either.
            wanted = base.mark in claims.shared or self._is_pointer(base.field)
            return [ours, theirs] if wanted else [ours], False
        if ours.mark in claims.others:
            return [ours, theirs], bool(base and theirs) and ours.mark != base.mark
        if ours.mark == base.mark:
            return self._with_notes(pair) if link else ([theirs], False)
        if self._yielding or self._lookup.rule(*(base or theirs).field).protects:
            return [ours, theirs] if link else [ours], False
        chosen, clash = pair.settled(incoming_wins=True)
        return [chosen], clash

    def _with_notes(self, pair: Pair) -> tuple[Sequence[Marked], bool]:
        protected = self._lookup.rule(*pair.existing.field).protects
        return [pair.incoming], not (protected or self._yielding) and bool(clashing_notes(pair))


def _tied(fields: Iterable[Field]) -> set[int]:
    return {number for field in fields for code, number in ties_of(field) if code == "6"}


def _followers(fields: list[Field]) -> set[Field]:
    linked = Linked(list(map("".join, fields)), Flavour.MARC21)
    return {fields[place] for place in linked.followers}


class CollectionWithdrawal(Policy):
    """The links of the record that the vendor last sent go, and with `number` its own number."""

    weaves = False
    skips = {
        Safeguard.NUMBERS: "The vendor's number is one of the two things that are withdrawn.",
        Safeguard.LINKS: "Its links are the other, and our notes on them mean nothing alone.",
    }

    def __init__(self, claims: Claims, *, number: bool) -> None:
        super().__init__(ALL_ON, own_records=True)
        self._claims, self._number = claims, number

    def offer(self, existing: Record, incoming: Record, base: Record | None) -> Offer:
        links = list(filter(address_of, described(incoming)))
        own = set(fingerprints(links).values())
        # So does one of its links to which we have added a parameter.
        stems = tuple(address_of(link) + sign for link in links for sign in "?&#")
        going = {
            field
            for field, mark in fingerprints(described(existing), links).items()
            if mark not in self._claims.others
            and (mark in own or address_of(field).startswith(stems))
        }
        going.update(corrected_links(existing, incoming, self._claims))
        if self._number:
            going.update(_numbers(existing, incoming))
        return Offer(existing.with_fields(f for f in existing.fields if f not in going))


def _numbers(existing: Record, sent: Record) -> list[Field]:
    if existing.flavour is Flavour.PICA:
        return [Field("003D", text) for text in sent.texts("003@")]
    marc21 = existing.flavour is Flavour.MARC21
    number, agency = sent.control("001").strip(), sent.control("003").strip() if marc21 else ""
    forms = {number, f"({agency}){number}"} if number else set(sent.values("035", "a")[:1])
    forms.update(each for each in sent.values("035", "a") if each.endswith(f"){number}"))
    found = [f for f in existing.fields if f.tag == "035" and set(f.values("")) <= forms]
    same_agency = not marc21 or existing.control("003").strip() == agency
    if number and existing.control("001").strip() == number and same_agency:
        found += [f for f in existing.fields if f.tag == "001" or (marc21 and f.tag == "003")]
    return found


def first_version(
    existing: Record, incoming: Record, rules: OverlayRules, claims: Claims, *, keep: bool
) -> Record:
    """Merge a vendor's first version of a title we hold. With `keep`, our description stays."""
    if keep:
        return keep_description(existing, incoming, rules)
    return merge(CollectionJoin(rules, claims), existing, incoming).record


def three_way(
    base: Record,
    incoming: Record,
    existing: Record,
    claims: Claims,
    rules: OverlayRules,
    *,
    links_only: bool = False,
    yielding: bool = False,
) -> Merged:
    """Apply what the vendor has changed since `base`, and nothing else, to our record."""
    base, claims = in_numbering_of(existing, base, claims)
    if (fields := renumbered(incoming.fields, base.fields, existing.fields)) != incoming.fields:
        incoming = incoming.with_fields(fields)
    policy = CollectionUpdate(rules, existing, claims, links_only, yielding)
    return merge(policy, existing, incoming, base)
