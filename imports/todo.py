"""The batches that wait for a person."""

from collections.abc import Iterator
from functools import partial

from django.contrib.humanize.templatetags.humanize import intcomma, naturaltime
from django.db.models import Count, Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.jobs.kinds import handler_for
from core.ui.todo import SOURCES, Task, Urgency
from imports.models import Batch, DuplicateGroup, Job, StagedRecord
from imports.review.remaining import Remaining, remaining_in
from imports.sources.duplicates import DuplicateSearch
from imports.sources.interface import reviewed_batches

State = Batch.State


def tasks() -> Iterator[Task]:
    yield from _halted()
    unimported = StagedRecord.objects.filter(batch=OuterRef("pk"), status="")
    open_batches = (
        reviewed_batches()
        .filter(Exists(unimported), state__in=[State.STAGED, State.COMMITTED], cleaned_at=None)
        .select_related("collection")
    )
    left = remaining_in(open_batches)
    for batch in open_batches:
        if task := _next_step(batch, left[batch.pk]):
            yield task
    yield from _duplicates()


def _about(batch: Batch) -> partial[Task]:
    when = naturaltime(batch.created_at)
    return partial(
        Task,
        subject=str(batch),
        address=batch.get_absolute_url(),
        seen_with="imports.view_batch",
        note=" · ".join(map(str, filter(None, [batch.collection, batch.person, when]))),
    )


def _halted() -> Iterator[Task]:
    working = Batch.objects.filter(state__in=[State.STAGING, State.COMMITTING, State.REVERTING])
    for batch in working.prefetch_related("jobs"):
        if (job := batch.last_job) and job.halted:
            yield _about(batch)(
                urgency=Urgency.FAILED,
                text=job.error or _("Somebody stopped its job before the end."),
                step=_("Open the batch"),
                done_with=handler_for(job.kind).permission,
                owner=job.person if job.kind == Job.Kind.STAGE else "",
            )


def _next_step(batch: Batch, left: Remaining) -> Task | None:
    task = _about(batch)
    if batch.encoding_samples and batch.state == State.STAGED and left.review + left.ready:
        doubt = _("The encoding of this file is in doubt.")
        task = partial(task, note=f"{task.keywords['note']} · {doubt}")
    if left.review:
        text = ngettext("%s record needs review.", "%s records need review.", left.review)
        return task(
            urgency=Urgency.DECIDE,
            text=text % intcomma(left.review),
            step=_("Review"),
            done_with="imports.review_batch",
        )
    if left.ready:
        text = ngettext(
            "%s record is ready to import.", "%s records are ready to import.", left.ready
        )
        return task(
            urgency=Urgency.READY,
            text=text % intcomma(left.ready),
            step=_("Check and import"),
            step_address=reverse("admin:imports_batch_approve", args=[batch.pk]),
            done_with="imports.commit_batch",
        )
    if batch.state == State.STAGED:
        return task(
            urgency=Urgency.DECIDE,
            text=_("None of its records can be imported as it is."),
            step=_("Open the batch"),
            done_with="imports.review_batch",
        )
    return None


def _duplicates() -> Iterator[Task]:
    searches = DuplicateSearch.batches().filter(state=State.STAGED)
    groups = DuplicateGroup.objects.filter(batch__in=searches).values_list("batch_id", "decision")
    counted = groups.annotate(Count("id")).order_by()
    counts = {(batch_id, decision): count for batch_id, decision, count in counted}
    for batch in searches:
        undecided = counts.get((batch.pk, ""), 0)
        if n := undecided:
            text = ngettext(
                "%s group of duplicates needs review.", "%s groups of duplicates need review.", n
            )
        elif n := counts.get((batch.pk, DuplicateGroup.Decision.MERGE), 0):
            text = ngettext("%s group is ready to merge.", "%s groups are ready to merge.", n)
        else:
            continue
        yield _about(batch)(
            urgency=Urgency.DECIDE if undecided else Urgency.READY,
            text=text % intcomma(n),
            step=_("Review") if undecided else _("Open the batch"),
            done_with="imports.review_batch",
        )


SOURCES.register("batches", tasks)
