from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from django.core.management.base import CommandError

from core.cli import console
from matching.engine import Engine
from matching.evaluation import decided, labelled, text
from matching.evaluation.examples import EvaluationError, Pair, observe, of_type
from matching.evaluation.proposal import propose, save_copy
from matching.evaluation.report import Report
from matching.models import Matcher
from matching.rules import rule_json
from matching.rules.rule import Rule, RuleError
from matching.rules.shipped import DEFAULT_CODES
from records.record import RecordType


class Command(console.Command):
    help = "Measure a rule on labelled pairs or on review decisions, and suggest better points."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        default = DEFAULT_CODES[RecordType.BIBLIO]
        add("--rule", metavar="CODE", default=default, help=f"default: {default}")
        columns = " or ".join(map(",".join, (labelled.COLUMNS, labelled.OTHER_COLUMNS)))
        add("--labels", metavar="FILE", help=f"CSV with the columns {columns}")
        add("--batch", metavar="FILE", help="the incoming records that the labels name")
        add("--catalog", metavar="FILE", help="default: look the records up in the catalogue")
        add("--decisions", action="store_true", help="use review decisions (the default)")
        add("--suggest", action="store_true", help="fit the rule's points to the pairs")
        add("--save-as", metavar="CODE", help="save the suggestion as a new rule")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        _check(options)
        try:
            self._evaluate(Matcher.by_code(options["rule"]).rule, options)
        except (EvaluationError, RuleError) as error:
            raise CommandError(console.printable(str(error))) from None

    def _evaluate(self, rule: Rule, options: dict[str, Any]) -> None:
        pairs, engine = _pairs(rule, options), Engine(rule)
        examples = observe(engine, (of_type(pair, rule) for pair in _counted(pairs)))
        report = Report.of(engine, examples)
        value, lines = report.dump(), list(text.report_lines(report))
        if options["suggest"]:
            with console.progress_bar() as show:
                show("Fitting points", 0, 0)
                proposal = propose(rule, examples)
            lines += text.proposal_lines(proposal)
            tuned, saved = proposal.rule, None
            if options["save_as"] is not None:
                tuned = save_copy(tuned, options["save_as"]).rule
                saved = tuned.code
                lines.append(f"Saved as {saved}. {rule.code} is unchanged.")
            as_saved = {"rule": rule_json.dump(tuned), "saved_as": saved}
            value["suggestion"] = proposal.dump() | as_saved
        self.answer(value, "\n".join(map(console.printable, lines)), as_json=options["json"])
        if report.caution:
            self.note(report.caution)
        if not options["labels"]:
            self.note("Reviewed pairs are the hard cases: figures read worse than on a whole file.")


def _check(options: dict[str, Any]) -> None:
    if options["labels"] or options["batch"] or options["catalog"]:
        if options["decisions"]:
            raise CommandError("Use either --decisions or files, not both.")
        if not (options["labels"] and options["batch"]):
            raise CommandError("Name both files: --labels FILE --batch FILE.")
    if (code := options["save_as"]) is not None:
        if not options["suggest"]:
            raise CommandError("--save-as saves a suggestion. Add --suggest.")
        if Matcher.objects.filter(code__iexact=code.strip()).exists():
            raise CommandError(f"A rule already has the code “{code}”. Save under a new code.")


def _pairs(rule: Rule, options: dict[str, Any]) -> list[Pair]:
    if not options["labels"]:
        return decided.from_decisions(rule.record_type)
    with ExitStack() as stack:
        labels, batch = (
            stack.enter_context(console.source(options[name])) for name in ("labels", "batch")
        )
        path = options["catalog"]
        held = stack.enter_context(console.source(path)) if path else None
        return labelled.from_files(labels, held, batch)


def _counted(pairs: Sequence[Pair]) -> Iterator[Pair]:
    with console.counting("Comparing", len(pairs)) as advance:
        for pair in pairs:
            yield pair
            advance(1)
