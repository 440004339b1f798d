"""The writes that one record needs, and what stands in the way of any."""

from collections.abc import Container
from functools import partial

from catalog.models import SystemRecord
from ils.koha import intents, items, removals, writing
from ils.koha.client import Koha, Refused
from ils.koha.plan import Plan, Step
from ils.koha.reading import Held
from ils.models import SendIntent
from ils.waiting.differences import Difference
from records.items.fields import item_number, items_of
from records.messages import Message, explained, joined
from records.record import Field, RecordType
from records.system import substance


def for_new(difference: Difference, after: int) -> Plan:
    """Its items follow once it has a number."""
    plan, record = Plan(_intent(difference, None)), difference.outgoing()
    plan.intent.after, plan.described = after, record
    plan.intent.data = difference.ours.pack() if difference.ours else None

    def write(koha: Koha) -> None:
        try:
            plan.intent.number = writing.create(koha, record)
        except Refused as refusal:
            if not writing.is_duplicate(refusal):
                raise
            if number := intents.created_earlier(koha, plan.intent, refusal.reason):
                plan.intent.number = number
                return
            # Koha's search goes by little more than the title. The record was matched here.
            plan.intent.number = writing.create(koha, record, despite_duplicate=True)
            plan.remarks.append(
                Message("Koha's own duplicate check said: “%(reason)s”", reason=refusal.reason)
            )

    try:
        writing.check(record, difference.record_type, new=True)
    except writing.UnfitRecord as error:
        plan.obstacles.append(str(error))
    else:
        plan.steps.append(Step(Message("Create the record"), write))
    return plan


def for_items_of_new(difference: Difference) -> Plan:
    """Only to be shown: a dry run never learns the record's number."""
    plan = Plan(_intent(difference, None))
    for item in difference.new_items:
        _add_item(plan, 0, item)
    return plan


def for_held(difference: Difference, held: Held, confirmed: Container[str]) -> Plan:
    """`held` has just been read, and is the version that the difference rests on."""
    plan = Plan(_intent(difference, held.number))
    if difference.is_removed:
        if removals.is_confirmed(difference, confirmed):
            (_merge if difference.merged_into else _delete)(plan, difference, held)
        return plan
    if difference.described:
        _describe(plan, difference, held.number)
    # First, because a new item may take over the barcode.
    for item in difference.removed_items:
        if removals.item_key(item) in confirmed and item_number(item) in held.rows:
            plan.steps.append(_delete_item(item))
    for theirs, ours in difference.updated_items:
        _update_item(plan, held, theirs, ours)
    for item in difference.new_items:
        _add_item(plan, held.number, item)
    return plan


def _intent(difference: Difference, number: int | None) -> SendIntent:
    return SendIntent(difference.record_id, record_type=difference.record_type.value, number=number)


def _describe(plan: Plan, difference: Difference, number: int) -> None:
    ours, theirs, record = difference.ours, difference.theirs, difference.outgoing()
    numbering = difference.system.numbering_of(record)
    if not ours or not theirs:
        return
    new, old = (substance.description(each, numbering) for each in (ours, theirs))
    if (ours.leader, new) == (theirs.leader, old):
        plan.intent.data = ours.pack()
        return

    def write(koha: Koha) -> None:
        writing.replace(koha, number, record)
        plan.intent.data, plan.described = ours.pack(), record

    try:
        writing.check(record, difference.record_type, new=False)
    except writing.UnfitRecord as error:
        plan.obstacles.append(str(error))
    else:
        tags = ", ".join(sorted({each.tag for each in set(new) ^ set(old)}))
        sentence = Message("Change the description")
        plan.steps.append(Step(joined([sentence, f"({tags})"]) if tags else sentence, write))


def _add_item(plan: Plan, biblio: int, item: Field) -> None:
    sentence = Message("Add item %(item)s", item=items.name_of(item))
    try:
        entry = intents.item_write(item, items.as_row(item))
    except items.UnfitItem as error:
        plan.obstacles.append(explained(sentence, error))
        return

    def write(koha: Koha) -> None:
        entry["number"] = str(writing.create_item(koha, biblio, entry["sent"]))
        entry["answered"] = True

    plan.steps.append(Step(sentence, write, (entry,)))


def _update_item(plan: Plan, held: Held, theirs: Field, ours: Field) -> None:
    sentence, number = (
        Message("Update item %(item)s", item=items.name_of(ours)),
        item_number(theirs),
    )
    try:
        entry = intents.item_write(ours, items.changes(theirs, ours), number)
    except items.UnfitItem as error:
        plan.obstacles.append(explained(sentence, error))
        return
    if entry["sent"] and (codes := items.would_lose(held.rows.get(number, {}))):
        cause = Message(
            "Koha's API would erase its %(codes)s. Download the updated items, and load the file.",
            codes=[f"${code}" for code in codes],
        )
        plan.obstacles.append(explained(sentence, cause))
        return

    def write(koha: Koha) -> None:
        if entry["sent"]:
            writing.update_item(koha, held.number, int(number), entry["sent"])
        entry["answered"] = True

    plan.steps.append(Step(sentence, write, (entry,)))


def _delete_item(item: Field) -> Step:
    write = partial(writing.delete_item, number=int(item_number(item)))
    return Step(removals.item_wording(item), write)


def _delete(plan: Plan, difference: Difference, held: Held) -> None:
    if any(row.get("checked_out_date") for row in held.rows.values()):
        plan.obstacles.append(Message("One of its items is on loan. Send again once it is back."))
        return
    write = partial(writing.delete, record_type=held.record_type, number=held.number)
    plan.steps += [
        *map(_delete_item, difference.removed_items),
        Step(Message("Delete the record"), write),
    ]
    plan.all_or_nothing = True


def _merge(plan: Plan, difference: Difference, held: Held) -> None:
    by_hand = Message(
        "Merge it into record %(number)s in Koha itself.", number=difference.merged_into
    )
    if held.record_type is RecordType.AUTHORITY:
        plan.obstacles.append(joined([Message("The API cannot merge authority records."), by_hand]))
        return
    # What may go unheard is the arrival of the items at the other record.
    survivor = SystemRecord.objects.get(record_type=held.record_type, number=difference.merged_into)
    plan.intent.record_id, plan.intent.number = survivor.pk, int(difference.merged_into)
    moving = items_of(difference.theirs) if difference.theirs else []

    def write(koha: Koha) -> None:
        try:
            writing.merge(koha, int(difference.merged_into), held.number)
        except Refused as refusal:
            if refusal.status == 404:
                plan.obstacles.append(
                    joined([Message("Merging needs Koha 24.05 or later."), by_hand])
                )
            raise

    entries = tuple(intents.item_write(item, {}, item_number(item)) for item in moving)
    plan.steps.append(Step(removals.record_wording(difference), write, entries))
