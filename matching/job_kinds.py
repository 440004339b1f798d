"""The kinds of job that work on a rule: evaluating it, and suggesting points for it."""

from contextlib import ExitStack

from django.utils.translation import gettext_lazy as _

from core.jobs import attachments
from core.jobs.kinds import Handler, register
from core.jobs.lease import Lease
from core.jobs.models import BaseJob, all_jobs
from matching.engine import Engine
from matching.evaluation import decided, jobs, labelled, stored, tuning
from matching.evaluation.examples import EvaluationError, Pair, observe, of_type
from matching.evaluation.proposal import propose
from matching.evaluation.report import Report
from matching.rules.rule import Rule, RuleError
from records.messages import Message, dump_all

READING, COMPARING, FITTING = "reading", "comparing", "fitting"


class RuleHandler(Handler[BaseJob]):
    permission = "matching.view_matcher"
    refusals = (EvaluationError, RuleError)


@register
class Evaluate(RuleHandler):
    kind, label = jobs.EVALUATE, _("Evaluating")
    phases = {READING: _("Reading the pairs"), COMPARING: _("Comparing records")}

    def work(self, lease: Lease[BaseJob]) -> None:
        job, rule = lease.job, jobs.rule_of(lease.job)
        engine = Engine(rule)
        if job.phase != COMPARING:
            self._read(lease, rule)
        pairs = stored.pairs_of(job)
        while chunk := pairs[job.cursor : job.cursor + stored.CHUNK]:
            examples = observe(engine, (of_type(pair, rule) for pair in chunk))
            with lease.checkpoint():
                stored.keep_observations(job, examples)
                job.cursor = job.done = job.cursor + len(chunk)
        report = Report.of(engine, stored.examples_of(job))
        with lease.checkpoint():
            attachments.remove(job, jobs.REPORT)
            attachments.append(job, jobs.REPORT, dump_all(report.dump()))

    def finish(self, job: BaseJob) -> None:
        if job.arguments.get("suggest") and (report := jobs.report_of(job)) and not report.caution:
            jobs.suggest_points(job, job.person)

    def _read(self, lease: Lease[BaseJob], rule: Rule) -> None:
        with lease.checkpoint() as job:
            lease.begin(READING, 0)
        # An evaluation that repeats another has its pairs from the start.
        copied = stored.pairs_of(job)
        pairs = copied or self._pairs(job, rule)
        with lease.checkpoint():
            if not copied:
                stored.keep_pairs(job, pairs)
            attachments.remove(job, *job.arguments.get("files", ()))
            lease.begin(COMPARING, len(pairs))

    def _pairs(self, job: BaseJob, rule: Rule) -> list[Pair]:
        if jobs.on_decisions(job):
            return decided.from_decisions(rule.record_type, jobs.MOST_PAIRS)
        with ExitStack() as stack:
            files = {
                role: stack.enter_context(attachments.opened(job, role))
                for role in job.arguments["files"]
            }
            return labelled.from_files(files["labels"], files.get("catalog"), files["batch"])


@register
class Suggest(RuleHandler):
    """A fit takes seconds, so one that was cut short starts afresh."""

    kind, label = jobs.SUGGEST, _("Suggesting points")
    phases = {FITTING: _("Fitting points")}

    def work(self, lease: Lease[BaseJob]) -> None:
        with lease.checkpoint() as job:
            lease.begin(FITTING, tuning.FOLDS + 1)
        evaluation = all_jobs().filter(pk=job.arguments["evaluation"]).first()
        if evaluation is None or jobs.report_of(evaluation) is None:
            raise EvaluationError(Message("There is no result to fit points to. Evaluate again."))

        def advance() -> None:
            with lease.checkpoint():
                job.done += 1

        proposal = propose(jobs.rule_of(evaluation), stored.examples_of(evaluation), advance)
        with lease.checkpoint():
            attachments.remove(job, jobs.PROPOSAL)
            attachments.append(job, jobs.PROPOSAL, dump_all(proposal.dump()))
