"""Starting an evaluation or a suggestion as a job, and reading what it found.

An evaluation carries a copy of the rule, so an edit meanwhile cannot mix two rules in one result.
A suggestion belongs to an evaluation, whose rule and pairs it uses. The work is in `job_kinds`.
"""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, BinaryIO

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.jobs import attachments, runner
from core.jobs.models import BaseJob, all_jobs, jobs_about
from matching.evaluation import decided, labelled, stored
from matching.evaluation.proposal import Proposal
from matching.evaluation.report import Report
from matching.models import Matcher
from matching.rules import rule_json
from matching.rules.rule import Rule
from records.messages import load_all

EVALUATE, SUGGEST = "evaluate", "suggest"
REPORT, PROPOSAL = "report", "proposal"
LIFETIME = timedelta(days=1)
MOST_PAIRS = 10_000


@transaction.atomic
def evaluate_decisions(matcher: Matcher, person: str, *, suggest: bool = False) -> BaseJob:
    """The same job, if one like it is under way. With `suggest`, a suggestion follows it."""
    decided.from_decisions(matcher.rule.record_type, most=1)
    arguments = {"rule": rule_json.dump(matcher.rule), "suggest": suggest}
    for job in evaluations(matcher).filter(state__in=BaseJob.ACTIVE):
        if job.arguments == arguments:
            return job
    return _start(matcher, person, arguments)


def evaluate_files(
    matcher: Matcher, person: str, files: Mapping[str, BinaryIO], name: str
) -> BaseJob:
    """`files` has `labels`, `batch` and perhaps `catalog`. Bad labels are refused at once."""
    labelled.read_labels(files["labels"], MOST_PAIRS)
    arguments = {"rule": rule_json.dump(matcher.rule), "labels": name, "files": list(files)}
    with transaction.atomic():
        job = _start(matcher, person, arguments)
        for role, stream in files.items():
            attachments.attach_file(job, role, stream)
    return job


@transaction.atomic
def evaluate_again(matcher: Matcher, person: str, earlier: BaseJob) -> BaseJob:
    """The rule as it now is, on an earlier evaluation's files or on today's decisions."""
    if on_decisions(earlier):
        return evaluate_decisions(matcher, person)
    job = _start(matcher, person, earlier.arguments | {"rule": rule_json.dump(matcher.rule)})
    for name in (stored.PAIRS, *earlier.arguments["files"]):
        attachments.copy(earlier, job, name)
    return job


@transaction.atomic
def suggest_points(evaluation: BaseJob, person: str) -> BaseJob:
    """An evaluation has one suggestion. Asking again continues it."""
    if job := suggestion_for(evaluation):
        runner.retry(job)
    else:
        job = all_jobs().create(
            kind=SUGGEST,
            subject=f"job {evaluation.pk}",
            arguments={"evaluation": evaluation.pk},
            person=person,
            expires_at=evaluation.expires_at,
        )
    runner.enqueue(job)
    return job


def evaluations(matcher: Matcher) -> QuerySet[BaseJob]:
    return jobs_about(f"rule {matcher.pk}", EVALUATE)


def suggestion_for(evaluation: BaseJob) -> BaseJob | None:
    return jobs_about(f"job {evaluation.pk}", SUGGEST).first()


def on_decisions(evaluation: BaseJob) -> bool:
    return "files" not in evaluation.arguments


def rule_of(evaluation: BaseJob) -> Rule:
    return rule_json.load(evaluation.arguments["rule"])


def is_outdated(evaluation: BaseJob, matcher: Matcher) -> bool:
    """Whether the rule has changed since the evaluation began."""
    return bool(evaluation.arguments["rule"] != rule_json.dump(matcher.rule))


def report_of(evaluation: BaseJob) -> Report | None:
    return next(map(Report.load, map(load_all, attachments.values(evaluation, REPORT))), None)


def proposal_of(suggestion: BaseJob) -> Proposal | None:
    return next(map(Proposal.load, map(load_all, attachments.values(suggestion, PROPOSAL))), None)


def _start(matcher: Matcher, person: str, arguments: dict[str, Any]) -> BaseJob:
    job = all_jobs().create(
        kind=EVALUATE,
        subject=f"rule {matcher.pk}",
        arguments=arguments,
        person=person,
        expires_at=timezone.now() + LIFETIME,
    )
    runner.enqueue(job)
    return job
