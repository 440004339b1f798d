"""The indexes that batches depend on: a commit matches again, by the batch's copy of its rule."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from catalog.indexing.index_use import Use
from imports.models import Batch, Outcome, StagedRecord
from imports.sources.interface import reviewed_batches


def by_batches() -> Iterator[Use]:
    waiting = StagedRecord.objects.filter(batch=OuterRef("pk"), status="").exclude(
        outcome=Outcome.INVALID
    )
    unfinished = ~Q(state=Batch.State.COMMITTED) | Q(Exists(waiting))
    importing = reviewed_batches().filter(unfinished)
    reading = Batch.objects.filter(state=Batch.State.STAGING)
    for batch in (importing | reading).filter(cleaned_at=None).order_by("id"):
        if batch.rule_dump:
            user = _("batch %(id)d (%(file)s)") % {"id": batch.pk, "file": batch.file_name}
            rule = batch.rule
            yield from (Use(user, rule.record_type, name) for name in rule.index_names)
