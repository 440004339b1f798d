"""Which parts a difference falls into, and what the system has once a part is loaded."""

from ils.models import Part
from ils.waiting.differences import Difference
from records.items import changes as items
from records.items.fields import item_number, items_of, with_items
from records.record import Field, Record
from records.summary import summarise
from records.system import substance
from records.system.numbering import Numbering

_WHOLE = (Part.NEW, Part.UNNUMBERED, Part.ALL)


def parts_of(difference: Difference) -> list[Part]:
    """None for what cannot go back until its number is known."""
    if difference.is_new:
        return [Part.NEW, Part.ALL]
    if difference.unnumbered:
        if difference.awaits_number:
            return []
        return [Part.REMOVED] if difference.is_removed else [Part.UNNUMBERED, Part.ALL]
    if difference.is_removed:
        if difference.merged_into:
            return [Part.MERGES]
        return [Part.REMOVED_ITEMS, Part.REMOVED] if difference.removed_items else [Part.REMOVED]
    due = {
        Part.CHANGED: difference.described,
        Part.NEW_ITEMS: difference.new_items,
        Part.UPDATED_ITEMS: difference.updated_items,
    }
    due[Part.ALL] = any(due.values())
    due[Part.MERGES] = difference.moved_items
    due[Part.REMOVED_ITEMS] = any(map(item_number, difference.removed_items))
    return [part for part, anything in due.items() if anything]


def record_for(difference: Difference, part: Part) -> Record:
    shelf: list[Field] = []
    if part in (*_WHOLE, Part.UPDATED_ITEMS):
        shelf += [ours for _theirs, ours in difference.updated_items]
    if part in (*_WHOLE, Part.NEW_ITEMS):
        shelf += difference.new_items
    return difference.outgoing(shelf)


def lines_for(difference: Difference, part: Part) -> list[str]:
    """The lines of a list of numbers. A record with no number is named, for finding by hand."""
    if part is Part.REMOVED_ITEMS:
        return list(filter(None, map(item_number, difference.removed_items)))
    if not difference.is_removed:
        return []
    if part is Part.MERGES:
        return [f"{difference.merged_into},{difference.number}"]
    if difference.number or difference.theirs is None:
        return [difference.number]
    return [f"# {difference.theirs.control_number} {summarise(difference.theirs).title}"]


def once_loaded(
    theirs: Record | None, sent: Record | None, part: Part, numbering: Numbering | None
) -> Record | None:
    """The system's version after loading this part of `sent`, which is None for a removal."""
    if theirs is None:
        return sent
    if sent is None:
        return with_items(theirs, []) if part is Part.REMOVED_ITEMS else None
    changes = items.changes(items_of(theirs), items_of(sent), sent.flavour)
    shelf = items_of(theirs)
    if part in (*_WHOLE, Part.UPDATED_ITEMS):
        shelf = [dict(changes.updated).get(item, item) for item in shelf]
    if part is Part.REMOVED_ITEMS:
        shelf = [item for item in shelf if item not in changes.removed or not item_number(item)]
    if part in (*_WHOLE, Part.NEW_ITEMS):
        shelf += changes.new
    elif part is Part.MERGES:
        shelf += filter(item_number, changes.new)
    result = with_items(sent if part in (*_WHOLE, Part.CHANGED) else theirs, shelf)
    same = substance.description(result, numbering) == substance.description(sent, numbering)
    same_items = items.changes(shelf, items_of(sent), sent.flavour) == items.ItemChanges()
    return sent if same and same_items and result.leader == sent.leader else result
