"""The undecided records that have one cause, laid out for one look and one decision."""

from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from catalog.models import CatalogRecord
from core.ui.screens import needs, page
from imports.models import Action, Batch, Outcome, Reason, StagedRecord
from imports.review import causes, decisions, selecting
from imports.review.causes import Cause
from imports.review.remaining import remaining
from imports.review.sorting import Sorting
from imports.staging.doubts import deciding_difference
from imports.staging.families import Families
from imports.staging.rejudging import Rejudge
from imports.views.listing import page_of
from imports.views.navigation import crumbs
from matching.engine.evidence import Graded

PER_PAGE = 100
# The match is not what is in doubt, so adding these records would make duplicates.
_SURELY_HELD = (
    *(
        Reason.TIE,
        Reason.CONTESTED,
        Reason.LOCKED,
        Reason.EDITED,
        Reason.GAINED,
    ),
    *(Reason.POORER, Reason.FIELD_DISPUTED, Reason.RENUMBERED, Reason.BOTH_CHANGED),
)


@dataclass(frozen=True, slots=True)
class Pair:
    """A record, and ours or the earlier one of the file. `further` differences also count."""

    staged: StagedRecord
    other: CatalogRecord | StagedRecord | None
    difference: Graded | None
    further: list[Graded]
    shared: str
    left_over: bool
    """The record that it repeats is skipped."""
    changed: bool
    """Ours has changed since it was matched."""

    @property
    def mark(self) -> str:
        return selecting.mark(self.staged)


@needs("imports.view_batch")
def reason(request: HttpRequest, batch_id: int) -> HttpResponse:
    """`?reason=` is a cause's code. Without one, the cause with most records left is shown."""
    batch = get_object_or_404(Batch, pk=batch_id)
    groups = causes.groups(batch) if batch.source.reviews_rows else []
    asked = request.GET.get("reason")
    group = next((each for each in groups if asked in (None, each.cause.code)), None)
    if group is None or batch.state == Batch.State.STAGING:
        return redirect(batch)
    cause, job, at = group.cause, batch.last_job, groups.index(group)
    undecided = batch.records.filter(
        cause.condition, outcome__in=causes.HELD_BACK, status="", decision=""
    )
    listed, rows = page_of(batch, undecided, Sorting(), request.GET.get("page"), PER_PAGE)
    pairs = _pairs(batch, cause, rows)
    may_decide = request.user.has_perm("imports.review_batch") and not (job and job.active)
    actions = _actions(cause, rows) if may_decide else []
    # Repeats are ticked to be skipped, unless each is all that is left of its title.
    repeats = cause.reason == Outcome.DUPLICATE
    ticked = [pair for pair in pairs if not (repeats and pair.left_over)]
    instead = bool(actions and not ticked) and not any(row.target_id for row in rows)
    context = {
        "batch": batch,
        "group": group,
        "cause": cause,
        "page": listed,
        "pairs": pairs,
        "compared": any(pair.other for pair in pairs),
        "actions": actions,
        "overlay": Action.REPLACE in actions,
        "remove": Action.REMOVE in actions,
        "add": Action.ADD in actions or instead,
        "instead": instead,
        "ticked": {pair.staged.position for pair in (pairs if instead else ticked)},
        "following": next((each for each in groups[at + 1 :] + groups[:at] if each.left), None),
        "left": remaining(batch),
        "stroke": may_decide and selecting.last_stroke(batch, request.user.get_username()),
    }
    return page(request, "imports/reason.html", _("Review by reason"), context, crumbs(batch))


def _pairs(batch: Batch, cause: Cause, rows: list[StagedRecord]) -> list[Pair]:
    others: dict[int | None, CatalogRecord | StagedRecord]
    if cause.in_file:
        positions = [row.repeats for row in rows if row.repeats]
        earlier = batch.records.filter(position__in=positions).defer("data")
        others = {row.position: row for row in earlier}
    else:
        target_ids = [row.target_id for row in rows if row.target_id]
        held = CatalogRecord.objects.filter(pk__in=target_ids).defer("data")
        others = {record.pk: record for record in held}
    families, changed = Families(batch), Rejudge(batch).against_catalogue(rows)
    pairs = []
    for row in rows:
        verdict = row.repeat if cause.in_file else row.evidence.best
        deciding = deciding_difference(verdict) if verdict and cause.element else None
        against = [e for e in verdict.differences if e.holds or e.points < 0] if verdict else []
        other = others.get(row.repeats if cause.in_file else row.target_id)
        shared = verdict.common_ground if verdict else ""
        further, edited = _distinct(against, deciding), changed.get(row.position, set())
        left_over = families.is_left_over(row)
        pairs.append(
            Pair(row, other, deciding, further, shared, left_over, row.target_id in edited)
        )
    return pairs


def _distinct(differences: list[Graded], deciding: Graded | None) -> list[Graded]:
    """Several comparisons of one field show the same values, and are one difference to a reader."""
    seen = {("", ""), *([(deciding.source, deciding.target)] if deciding else [])}
    distinct = []
    for each in differences:
        if (each.source, each.target) not in seen:
            seen.add((each.source, each.target))
            distinct.append(each)
    return distinct


def _actions(cause: Cause, rows: list[StagedRecord]) -> list[Action]:
    """Those that make sense for many records at once. Sure repeats are skipped."""
    if cause.reason in (Outcome.DUPLICATE, Outcome.INVALID):
        return [Action.IGNORE]
    offered = []
    if not all(row.deleted for row in rows):
        held = cause.reason in _SURELY_HELD
        offered += [Action.REPLACE, Action.KEEP, *([] if held else [Action.ADD])]
    if any(row.deleted for row in rows):
        offered += [Action.REMOVE, Action.UNLINK]
    return [each for each in (*offered, Action.IGNORE) if decisions.suits_many(each, cause.reason)]
