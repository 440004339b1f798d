from argparse import ArgumentParser
from typing import Any

from core.cli.console import printable
from imports.management import batch_command
from imports.models import Batch


class Command(batch_command.Command):
    help = "List the batches and their states."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--state", nargs="+", choices=Batch.State.values, help="only these")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batches = Batch.objects.filter(state__in=options["state"] or Batch.State.values)
        listed = [describe(batch) for batch in batches.prefetch_related("jobs").order_by("id")]
        table = "\n".join(printable(line(each)) for each in listed)
        table = table or "No batches yet. `dovetail stage FILE` makes one."
        self.answer(listed, table, as_json=options["json"])


def describe(batch: Batch) -> dict[str, Any]:
    job = batch.last_job
    return {
        "batch": batch.pk,
        "kind": batch.kind,
        "state": job.state if job and job.halted else batch.state,
        "file": batch.file_name,
        "rule": batch.rule_code,
        "records": batch.total,
        "created": batch.created_at.isoformat(timespec="seconds"),
        "error": job.error if job else "",
    }


def line(batch: dict[str, Any]) -> str:
    layout = "{batch:>5}  {created:.10}  {state:<10} {records:>9,}  {rule:<12} {file}  {error}"
    return layout.format_map(batch | {"rule": batch["rule"] or f"({batch['kind']})"}).rstrip()
