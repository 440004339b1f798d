"""What a record becomes when both the library system and Dovetail may have changed it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from records.items import changes as items
from records.items.fields import items_of, with_items, without_items
from records.merging import three_way as descriptions
from records.record import Field, Record
from records.system import substance
from records.system.numbering import Numbering


@dataclass(frozen=True, slots=True)
class Reconciled:
    """`record` never loses a change of theirs. None means that our removal of it stands.

    If both changed one thing, `disputed` has the tags, and `ours` is the record with our side.
    """

    record: Record | None
    disputed: tuple[str, ...] = ()
    ours: Record | None = None
    spared: bool = False
    """An item that we removed stays, because they changed it."""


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
) -> Reconciled:
    """`base` is the version that they last had, if any.

    `sent` are versions of ours that may have reached them since, newest first. They surely took the
    description of `accepted`, and `accepted_items`, which are by their own item numbers.
    `sent_with_items`, if given, are the only ones whose items may have reached them unnoticed.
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
    merged = descriptions.merge(began or _common(ours, theirs, numbering), ours, theirs, numbering)
    # Half of an overlay may make no sense, so a disputed description is theirs altogether.
    described = without_items(theirs) if merged.disputed else merged.record
    record = _assembled(described, shelf.theirs_first, theirs)
    if began and record != theirs and (tag := substance.other_work(began, theirs)):
        # The number may now be another book's, on which our changes have no business.
        return Reconciled(theirs, (tag,), _assembled(merged.record, shelf.ours_first, theirs))
    if not merged.disputed and shelf.theirs_first == shelf.ours_first:
        return Reconciled(record, spared=bool(shelf.spared))
    on_items = {item.tag for item in shelf.ours_first if item not in shelf.theirs_first}
    disputed = tuple(sorted({*merged.disputed, *on_items}))
    return Reconciled(record, disputed, _assembled(merged.record, shelf.ours_first, theirs))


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
    shared = (f for f in substance.description(ours, numbering) if substance.key(f) in held)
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
