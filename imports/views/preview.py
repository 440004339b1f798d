"""What a staged record would do, as the address or the ticked boxes ask to see it."""

from typing import Any

from django.http import HttpRequest

from catalog.models import CatalogRecord
from imports.models import Action, Outcome, Reason, StagedRecord
from imports.review.claims import Claims
from imports.review.suppliers import suppliers_of
from imports.sources.interface import source_of
from imports.staging.families import Families
from imports.staging.planning import Planner
from imports.staging.rejudging import Rejudge
from imports.views.comparison import compare, posted_choices
from records.record import Record
from records.roles import ROLES
from records.withdrawals import is_senders_alone


def preview(request: HttpRequest, staged: StagedRecord) -> dict[str, Any]:
    batch, source = staged.batch, source_of(staged.batch)
    reviewable = source.reviews_rows and not staged.status
    context: dict[str, Any] = {
        "staged": staged,
        "batch": batch,
        "may_decide": reviewable and request.user.has_perm("imports.review_batch"),
    }
    if staged.status:
        version = batch.changes.filter(position=staged.position).first()
        before = Record.unpack(version.before) if version and version.before else None
        return context | {"before": before, "became": _stored(staged.record_id)}
    if not staged.readable or not reviewable:
        return context

    asked = request.POST.get("target", request.GET.get("target", ""))
    rejudge = Rejudge(batch)
    changed = rejudge.against_catalogue([staged]).get(staged.position, set())
    families = Families(batch)
    left_over = families.is_left_over(staged)
    context |= {"left_over": left_over, "twin": families.standing_for(staged.position)}
    # With the earlier record skipped, this one takes its place beside ours.
    instead = left_over and staged.target_id
    if not (asked or instead) and staged.decision in ("", Action.IGNORE) and repeated(staged):
        return context | {"as_repeat": True}
    usual = None if staged.action is Action.ADD else staged.target_id
    wanted = int(asked[:18]) if asked.isdecimal() else None if asked else usual
    choices = staged.field_choices if wanted == usual else (set(), set())
    trial = staged.aimed_at(wanted)
    planner, target = source.planner([trial]), _stored(wanted)
    if staged.deleted:
        return context | {"target": target} | _withdrawal(trial, planner)
    obstacle = planner.obstacle(trial) if wanted else None
    action = Action.ADD
    if target is not None and planner.can_compare(trial):
        keeping = request.POST.get("keeping", request.GET.get("keeping"))
        # What is offered first for a poorer record does no damage.
        cautious = wanted == usual and staged.reason == Reason.POORER and not staged.decision
        keeps = keeping == "1" if keeping else cautious or staged.action is Action.KEEP
        action = Action.KEEP if keeps else Action.REPLACE
    if staged.decision and action != staged.decision:
        choices = set(), set()
    if request.method == "POST":
        choices = posted_choices(request.POST, planner.plan(trial, action))
    # Accepting a match in a batch that skips its matches agrees with the batch.
    as_planned = wanted == usual and staged.outcome == Outcome.MATCHED and not staged.decision
    # A record that only shares its link is no match, so overlaying it takes a deliberate choice.
    evidence = staged.evidence
    linked = staged.reason == Reason.SAME_LINK or (evidence.same_link and not evidence.matches)
    only_linked = wanted == usual and linked and not staged.decision
    # Nor is one that has changed, unless the rule is sure of it as it now is.
    edited = wanted in changed or (wanted == usual and staged.reason == Reason.EDITED)
    lapsed = (
        target is not None and edited and rejudge.asks_rule(staged) and not _is_sure(staged, target)
    )
    unchanged = wanted == usual and staged.unchanged
    claim = StagedRecord(position=staged.position, target_id=wanted, unchanged=unchanged)
    return context | {
        "target": target,
        "origins": suppliers_of(target.pk, target.record) if target else {},
        "obstacle": obstacle,
        "deliberate": (only_linked or lapsed) and target is not None and not obstacle,
        "lapsed": lapsed,
        "rival": Claims(batch, [claim]).rival(claim) if target else None,
        "keeping": action is Action.KEEP,
        "accept": None
        if obstacle
        else staged.action
        if as_planned and not batch.overlays
        else action,
        "comparison": compare(trial, planner, action, choices),
    }


def _is_sure(staged: StagedRecord, target: CatalogRecord) -> bool:
    return any(
        (each.record_id, each.digest) == (target.pk, target.digest)
        and each.is_sure(staged.batch.rule.threshold)
        for each in staged.evidence.matches
    )


def repeated(staged: StagedRecord) -> StagedRecord | None:
    """The earlier record of the file, if that is the one to compare this record with."""
    if staged.deleted or not staged.readable:
        return None
    earlier = staged.batch.records.filter(position__lt=staged.position, problem="")
    if staged.repeats and (staged.explained_by_repeat or not staged.target_id):
        return earlier.filter(position=staged.repeats).first()
    if staged.reason == Reason.SAME_NUMBER:
        return earlier.filter(member=staged.member).order_by("position").first()
    return None


def _withdrawal(trial: StagedRecord, planner: Planner) -> dict[str, Any]:
    """What each way of withdrawing would take from the target, or why it cannot be done."""
    target = planner.target(trial)
    if target is None:
        return {}
    way, link_tags = planner.withdrawal(trial), ROLES[target.record.flavour].links
    remaining = planner.plan(trial, Action.UNLINK).result.fields
    return {
        "cannot_remove": planner.obstacle(trial, Action.REMOVE),
        "shared": way is Action.UNLINK
        if way
        else not is_senders_alone(target.record, trial.record),
        "is_member": way is not None,
        "cannot_unlink": planner.obstacle(trial, Action.UNLINK),
        "links": [
            field
            for field in target.record.fields
            if field not in remaining and field.tag in link_tags
        ],
    }


def _stored(record_id: int | None) -> CatalogRecord | None:
    return CatalogRecord.objects.filter(pk=record_id).first() if record_id else None
