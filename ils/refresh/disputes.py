"""Our side of what both sides changed, put in a batch for a person to decide on."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog.models import CatalogRecord, SystemRecord
from catalog.writer import Cause, Change, Known, clock, write
from ils.sources.conflicts import Conflicts
from imports.intake import unpacking
from imports.models import Batch, DuplicateMember, Job, Reason
from imports.staging import assessment
from records.items.fields import item_number, items_of, with_items
from records.merging.rules import PRESETS, OverlayRules, Preset, Rule
from records.messages import Message
from records.reading import Entry
from records.record import Record

# The records are ours already and have their targets, so nothing is looked for or held back.
_RULE = {"code": "CONFLICTS", "record_type": "biblio", "threshold": 1000, "matchpoints": []}
_OVERWRITE = OverlayRules("", (Rule("*", PRESETS[Preset.OVERWRITE]),), frozenset())


@dataclass(frozen=True, slots=True)
class Dispute:
    reason: Reason
    record: Record
    record_id: int
    tags: tuple[str, ...] = ()


def put_up_for_review(job: Job, disputes: Sequence[Dispute], cause: Cause) -> None:
    """Call it once the system's versions are written."""
    if not disputes:
        return
    batch = _batch(job, cause)
    rows = unpacking.append(batch, [Entry(0, each.record, _hint(each)) for each in disputes])
    targets = CatalogRecord.objects.filter(pk__in={each.record_id for each in disputes})
    digests = dict(targets.values_list("id", "digest"))
    for row, each in zip(rows, disputes, strict=True):
        row.former_id, row.by_number = each.record_id, True
        row.target_id = each.record_id if each.record_id in digests else None
        row.target_digest = row.base_digest = digests.get(each.record_id)
        row.deleted = each.reason is Reason.SYSTEM_EDITED
    assessment.propose(batch, rows)
    assessment.save(rows, (*assessment.COLUMNS, "former_id", "base_digest"))


def return_moved_items(disputes: Sequence[Dispute], cause: Cause) -> None:
    """A merged duplicate that has come back has its items again, so its keeper gives them up."""
    back = {each.record_id: each.record for each in disputes if each.reason is Reason.SYSTEM_EDITED}
    members = DuplicateMember.objects.filter(
        record_id__in=list(back), included=True, group__merged=True
    )
    for record_id, keeper_id in members.values_list("record_id", "group__keeper_id"):
        numbers = set(map(item_number, items_of(back[record_id]))) - {""}
        keeper = CatalogRecord.objects.filter(pk=keeper_id or 0).exclude(pk=record_id).first()
        if keeper and (link := SystemRecord.objects.get(pk=keeper.pk)).held == link.confirmed:
            shelf = [item for item in items_of(keeper.record) if item_number(item) not in numbers]
            known = Known(link.confirmed, link.system_number)
            write([Change(with_items(keeper.record, shelf), keeper.pk, system=known)], cause)


def _hint(dispute: Dispute) -> tuple[str, ...]:
    tags = ", ".join(dispute.tags)
    if dispute.reason is Reason.BOTH_CHANGED:
        said = Message(
            "Both changed %(tags)s. The catalogue has the library system's version, "
            "and the incoming record is ours.",
            tags=tags,
        )
        return (said,)
    if dispute.reason is Reason.SYSTEM_EDITED:
        return (
            Message(
                "The library system changed %(tags)s. Its record is back in the catalogue.",
                tags=tags,
            ),
        )
    return (Message("Accepted, it goes back as a new record."),)


def _batch(job: Job, cause: Cause) -> Batch:
    """One for the job, unless somebody has begun to import it meanwhile."""
    open_ones = Batch.objects.select_for_update().filter(state=Batch.State.STAGED)
    if batch := open_ones.filter(pk=job.result.get("review_batch")).first():
        return batch
    batch = Batch.objects.create(
        source_name=Conflicts.name,
        state=Batch.State.STAGED,
        file_name=Message("Changed both here and in the library system"),
        comment=cause.note if len(cause.note) <= 255 else cause.note[:255],
        person=cause.person,
        rule_dump=_RULE,
        overlay_dump=_OVERWRITE.dump(),
        clock=clock(),
    )
    job.result["review_batch"] = batch.pk
    return batch
