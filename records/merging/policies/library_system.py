"""What a record becomes when both the library system and Dovetail may have changed it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from records.items import changes as items
from records.items.fields import items_of, with_items, without_items
from records.merging.draft import Offer
from records.merging.engine import Policy, merge
from records.merging.holdings import Fields, Replay
from records.merging.keys import Strictness, key
from records.merging.order import insert_field
from records.merging.pairing import Marked, Pair, by_position, paired, replayed
from records.merging.renumbering import renumbered, ties_of
from records.merging.rules import ALL_ON
from records.merging.safeguards.registry import Safeguard
from records.pica.levels import Levels
from records.record import Field, Flavour, Record
from records.system import substance
from records.system.numbering import Numbering


@dataclass(frozen=True, slots=True)
class Reconciled:
    """`record` never loses a change of theirs. None means that our removal of it stands.

    If both changed one thing, `disputed` has the tags, and `ours` differs from `record`
    only in having our side of it. Where a part of our change makes no sense, `record` has none.
    """

    record: Record | None
    disputed: tuple[str, ...] = ()
    ours: Record | None = None
    spared: bool = False
    """An item that we removed stays, because they changed it."""


class LibrarySystemChange(Policy):
    """Our changes since the base are the incoming ones, and are replayed on the system's record.

    That has no items here. Its dates and numbers stand, and so does its order if it has changed.
    """

    weaves = False
    skips = {
        Safeguard.NUMBERS: "A number that we took out, as by an undo, must go there too.",
        Safeguard.LINKS: "Both sides' notes are the library's, so a person chooses between them.",
        Safeguard.SCRIPTS: "An 880 that we took out, as by an undo, must go there too.",
        Safeguard.COPY_DATA: "Both sides' is the library's own, and either may change it.",
        Safeguard.ITEMS: "Both sides may change an item, so they are merged by `items.changes`.",
    }

    def __init__(self, numbering: Numbering | None, *, ours_win: bool) -> None:
        super().__init__(ALL_ON, own_records=True)
        self._numbering, self._ours_win = numbering, ours_win

    def offer(self, existing: Record, incoming: Record, base: Record | None) -> Offer:
        assert base is not None
        if existing.flavour is not Flavour.PICA:
            return self._replayed(base, existing, incoming)
        pairs: list[Pair] = []
        disputed: set[str] = set()

        def level(*sides: Fields) -> Fields:
            offer = self._replayed(*map(existing.with_fields, sides))
            pairs.extend(offer.pairs)
            disputed.update(offer.disputed)
            return tuple(offer.record.fields)

        old, theirs, ours = map(Levels.of, (base, existing, incoming))
        result = Replay(level, self._ours_win, disputed).levels(old, theirs, ours)
        # Taking a record apart tidies its order, which is no change of anybody's.
        record = {ours: incoming, theirs: existing}.get(result) or result.record
        return Offer(record, pairs, tuple(sorted(disputed)))

    def _replayed(self, base: Record, existing: Record, incoming: Record) -> Offer:
        frames = [list(self._marked(each)) for each in (base, existing, incoming)]
        if all(_changed_ties(frames[0], frame) for frame in frames[1:]):
            # Each side has numbered its linked fields without knowing of the other's.
            base = base.with_fields(renumbered(base.fields, existing.fields))
            incoming = incoming.with_fields(
                renumbered(incoming.fields, base.fields, existing.fields)
            )
            frames = [list(self._marked(each)) for each in (base, existing, incoming)]
        old, theirs, ours = (dict(filter(None, frame)) for frame in frames)
        one, other = (_changed_ties(frames[0], frame) for frame in frames[1:])
        tangled = {tie for tie in one.keys() & other.keys() if one[tie] != other[tie]}
        pairs = paired(old, theirs, ours, existing, loose=True)
        settled = [(pair, *self._settled(pair, tangled)) for pair in pairs]
        disputed = {tag for pair, _chosen, clash in settled if clash for tag in pair.tags}
        if list(old) == list(theirs) != list(ours):
            spelt = {chosen.mark: chosen.field for _pair, chosen, _clash in settled}
            fields = [spelt[mark] for mark in ours]
            for each in (each for each in frames[1] if not each):
                insert_field(fields, each.field)
        else:
            fields = replayed(frames[1], [(pair, [chosen]) for pair, chosen, _ in settled], ours)
        leaders = [incoming.leader[6:], existing.leader[6:]][:: 1 if self._ours_win else -1]
        rest, clash = by_position(base.leader[6:], *leaders)
        disputed.update(["LDR"] if clash else [])
        status = by_position(base.leader[:6], incoming.leader[:6], existing.leader[:6])[0]
        record = Record.of(fields, status + rest, existing.flavour)
        return Offer(record, pairs, tuple(sorted(disputed)))

    def _settled(self, pair: Pair, tangled: set[object]) -> tuple[Marked, bool]:
        """Fields that $6 ties together are one side's altogether, if both changed any of them."""
        if tangled.isdisjoint(tie for each in pair for tie in _ties(each.field)):
            return pair.settled(incoming_wins=self._ours_win)
        chosen = pair.incoming if self._ours_win else pair.existing
        return chosen, pair.existing.mark != pair.incoming.mark

    def _marked(self, record: Record) -> Iterator[Marked]:
        """The fields but the items. Those that a system keeps for itself have no mark."""
        seen: Counter[str] = Counter()
        for field in without_items(record).fields:
            seen[said := "".join(key(field, Strictness.SAVED))] += 1
            own = substance.is_bookkeeping(field, self._numbering)
            yield Marked("" if own else f"{seen[said]} {said}", field)


def _ties(field: Field) -> list[object]:
    """What the fields that $6 ties to this one have in common with it."""
    return [*(tie for tie in ties_of(field) if tie[0] == "6")] or [*field.values("6")]


def _changed_ties(base: Iterable[Marked], side: Iterable[Marked]) -> dict[object, set[str]]:
    """For each tie of which the side has changed a field, the marks that came and went."""
    before, after = (dict(filter(None, frame)) for frame in (base, side))
    found: dict[object, set[str]] = {}
    for mark in before.keys() ^ after.keys():
        for tie in _ties(before.get(mark) or after[mark]):
            found.setdefault(tie, set()).add(mark)
    return found


def reconcile(
    base: Record | None,
    ours: Record | None,
    theirs: Record,
    numbering: Numbering | None,
    *,
    sent: Sequence[Record] = (),
    sent_with_items: Sequence[Record] | None = None,
    accepted: Record | None = None,
    accepted_items: Mapping[str, Field] | None = None,
    is_another: Callable[[Record, Record], bool] | None = None,
) -> Reconciled:
    """`base` is the version that they last had, if any.

    `sent` are versions of ours that may have reached them since, newest first. They surely took the
    description of `accepted`, and `accepted_items`, which are by their own item numbers.
    `sent_with_items`, if given, are the only ones whose items may have reached them unnoticed.
    `is_another` says whether the second of two versions describes another publication.
    """
    if ours and ours.flavour is not theirs.flavour:
        return Reconciled(theirs)
    began = accepted or _nearest([*filter(None, [base]), *sent], theirs, numbering)
    if base is None and ours and not sent and not accepted:
        # They have the record, so it may have reached them by a way that we know nothing of.
        sent = [ours]
    shelf = items.merge(
        items_of(base) if base else [],
        items_of(ours) if ours else [],
        items_of(theirs),
        theirs.flavour,
        [items_of(each) for each in (sent if sent_with_items is None else sent_with_items)],
        accepted_items,
    )
    if ours is None:
        edited = _edits(began, theirs, numbering) if began else ("LDR",)
        tags = tuple(sorted({*edited, *(item.tag for item in shelf.theirs_first)}))
        return Reconciled(theirs, tags) if tags else Reconciled(None)
    sides = without_items(theirs), ours, began or _common(ours, theirs, numbering)
    merged = merge(LibrarySystemChange(numbering, ours_win=False), *sides)
    record = _assembled(merged.record, shelf.theirs_first, theirs)
    disputed = {*merged.disputed, *(i.tag for i in shelf.ours_first if i not in shelf.theirs_first)}
    if began and is_another and (disputed or record != theirs) and is_another(began, theirs):
        # The number is now another book's, on which our changes have no business.
        record, disputed = theirs, disputed.union(_edits(began, theirs, numbering) or ["LDR"])
    if not disputed:
        return Reconciled(record, spared=bool(shelf.spared))
    our_side = merge(LibrarySystemChange(numbering, ours_win=True), *sides).record
    return Reconciled(
        record, tuple(sorted(disputed)), _assembled(our_side, shelf.ours_first, theirs)
    )


def _nearest(
    versions: Sequence[Record], theirs: Record, numbering: Numbering | None
) -> Record | None:
    """The one that their record most likely grew from. The first wins a tie."""
    if len(versions) < 2:
        return versions[0] if versions else None
    return min(versions, key=lambda each: len(substance.differences(each, theirs, numbering)))


def _common(ours: Record, theirs: Record, numbering: Numbering | None) -> Record:
    """A base for two records with no shared past: each side has added what the other lacks."""
    held = set(substance.keys(theirs, numbering))
    if ours.flavour is Flavour.PICA:
        # The same field in both may be another library's or copy's.
        ours = Levels(Levels.of(ours).title).record
    shared = (f for f in substance.description(ours, numbering) if key(f, Strictness.SAVED) in held)
    return ours.with_fields(shared)


def _edits(began: Record, theirs: Record, numbering: Numbering | None) -> tuple[str, ...]:
    """Systems fill in 9XX fields of their own on saving, and that is no reason to keep a record."""
    had = {field.tag for field in began.fields}
    tags = {field.tag for field in substance.differences(began, theirs, numbering)}
    return tuple(tag for tag in tags if not tag.startswith("9") or tag in had)


def _assembled(described: Record, shelf: list[Field], theirs: Record) -> Record:
    if described == without_items(theirs):
        return theirs if shelf == items_of(theirs) else with_items(theirs, shelf)
    return with_items(described, shelf)
