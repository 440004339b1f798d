"""The work of a send: sync, list what waits, and deliver each record in turn."""

from collections.abc import Container
from contextlib import closing

from django.utils.translation import gettext_lazy as _

from core.jobs.kinds import Handler
from core.jobs.lease import Lease
from core.remote.errors import RemoteError
from core.secrets import SecretUnreadable
from ils.connection import syncing, turns
from ils.koha import removals, sending
from ils.koha.client import Koha
from ils.koha.delivery import Delivery
from ils.koha.reading import Reader
from ils.models import SendOutcome
from ils.waiting.differences import Difference, differences
from imports.models import Job
from imports.refusal import Refusal
from records.record import RecordType

SENDING = "sending"
CHUNK = 200


class Send(Handler[Job]):
    kind, label = turns.SEND, _("Sending")
    phases = {syncing.FETCHING: _("Syncing first"), SENDING: _("Going through the records")}
    permission = "ils.send_system"
    refusals = (Refusal, RemoteError, SecretUnreadable)

    def work(self, lease: Lease[Job]) -> None:
        _send(lease)

    def finish(self, job: Job) -> None:
        job.result |= sending.counts(job)

    def may_retry(self, job: Job) -> bool:
        return not sending.sends().filter(pk__gt=job.pk).exists()


def _send(lease: Lease[Job]) -> None:
    """Resumed, it syncs again, which also finds out what Koha did with the last writes."""
    job, connection = lease.job, sending.koha_connection()
    syncing.sync(lease)
    confirmed = frozenset(job.arguments["removals"])
    lines = [] if job.result.get("planned") else _lines(job, confirmed)
    pending = job.send_outcomes.filter(state=SendOutcome.State.PENDING).order_by("id")
    with lease.checkpoint():
        SendOutcome.objects.bulk_create(lines, batch_size=CHUNK)
        job.result["planned"] = True
        job.tally("sync_conflicts", job.result.pop("conflicts", 0))
        lease.begin(SENDING, job.send_outcomes.count())
        job.done = job.total - pending.count()
    newest: dict[str, int] = {}
    with closing(Koha(connection)) as koha:
        reader = Reader(koha)
        while chunk := list(pending[:CHUNK]):
            for outcome in chunk:
                Delivery(lease, reader, outcome, confirmed, newest).carry_out()


def _lines(job: Job, confirmed: Container[str]) -> list[SendOutcome]:
    ranked = []
    for difference in differences(sending.batch_of(job)):
        kinds = {
            each.kind for each in removals.removals_in(difference) if each.keys[0] in confirmed
        }
        if kinds or sending.has_writes(difference) or difference.unnumbered:
            line = SendOutcome(
                job=job,
                record_id=difference.record_id,
                record_type=difference.record_type.value,
                number=difference.number,
                title=removals.title_of(difference),
            )
            ranked.append((_rank(difference, kinds), line))
    refused: set[int] = set()
    if job.arguments["limit"]:
        # Trying one record again must not stick at one that has failed.
        failures = SendOutcome.objects.filter(state=SendOutcome.State.FAILED)
        refused.update(failures.values_list("record_id", flat=True))
    ranked.sort(key=lambda pair: (pair[1].record_id in refused, pair[0]))
    return [line for _place, line in ranked[: job.arguments["limit"]]]


def _rank(difference: Difference, removal_kinds: set[str]) -> int:
    """Removals free barcodes, and authority records must be there for Koha to link headings.

    Deleting an authority record edits the records that link to it, so that comes after them.
    """
    if difference.unnumbered:
        return 6
    if difference.record_type is RecordType.AUTHORITY:
        return 5 if difference.is_removed else 2
    if difference.is_removed:
        return 0 if removals.MERGE in removal_kinds else 1
    return 3 if removal_kinds else 4
