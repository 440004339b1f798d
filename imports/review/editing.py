"""Editing a staged record as text, which is also how a damaged one is mended."""

import re

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from catalog.models import Ledger
from imports.intake import unpacking
from imports.models import Reason, StagedKey, StagedRecord
from imports.review import decisions
from imports.staging import assessment
from imports.staging.assessment import Assessor
from imports.staging.index_readiness import require_built_indexes
from records.reading import Entry
from records.record import DEFAULT_LEADER, Record
from records.text import from_text, to_text

# What a source has noted on a row, which no text can say.
_KEPT = ("absent", "deleted", "gathered", "former_id", "base_digest", "proposed_target_id")


def as_text(staged: StagedRecord) -> str:
    return to_text(staged.record) if staged.readable else salvage(bytes(staged.data))


def salvage(raw: bytes) -> str:
    """Whatever of a damaged record can be laid out for a person to correct."""
    text = raw.decode(errors="replace").replace("\0", " ").strip("\x1d\x1e\r\n")
    if "\x1e" not in text:
        return text.replace("\x1f", "$")
    head, *fields = text.split("\x1e")
    leader = head[:24] if len(head) >= 24 else DEFAULT_LEADER
    lines = [f"=LDR  {leader}"]
    for number, field in enumerate(fields):
        tag = head[24 + 12 * number :][:3]
        indicators, mark, rest = field.replace("$", "{dollar}").partition("\x1f")
        body = indicators.replace(" ", "\\") + (mark + rest).replace("\x1f", "$")
        lines.append(f"={tag if re.fullmatch('[0-9]{3}', tag) else '???'}  {body}")
    return "\n".join(lines) + "\n"


def edit(staged: StagedRecord, text: str, person: str, version: str | None = None) -> None:
    """Replace the record and match it again. Raises `records.text.TextError` or `Refusal`."""
    require_built_indexes()
    _replace(staged, text, person, version)


@transaction.atomic
def _replace(staged: StagedRecord, text: str, person: str, version: str | None) -> None:
    decisions.claim(staged, version)
    Ledger.lock()
    # Again, now that the lock keeps a rebuild from starting.
    require_built_indexes()
    record = from_text(text, staged.record.flavour if staged.readable else None)
    batch, position, old_target = staged.batch, staged.position, staged.target_id
    assessor = Assessor(batch)

    StagedKey.objects.filter(batch_id=batch.pk, record_id=position).delete()
    kept = {name: getattr(staged, name) for name in _KEPT} | {"received": staged.as_received}
    staged.delete()
    unpacking.store(unpacking.rows(batch, [Entry(position, record)]))
    assessor.file.table.add(assessor.file.packed_keys(assessor.engine, {position: record}))
    batch.records.filter(position=position).update(
        edited_by=person, edited_at=timezone.now(), **kept
    )

    # The edit may also make or unmake a later repeat, or a rival for the same target.
    affected = Q(position__in=[position, *_alike(assessor, record)]) | Q(repeats=position)
    if old_target:
        affected |= Q(target_id=old_target, reason=Reason.CONTESTED)
    rows = list(batch.records.filter(affected, status="", decision="", problem=""))
    assessor.assess(rows)
    assessment.save(rows)
    assessment.flag_contested(batch)


def _alike(assessor: Assessor, record: Record) -> list[int]:
    engine = assessor.engine
    [evidence] = engine.match_in(assessor.file, engine.prepare([record]))
    return [each.record_id for each in evidence.candidates]
