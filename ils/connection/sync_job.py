"""The job that runs a sync."""

from django.utils.translation import gettext_lazy as _

from core.jobs.kinds import Handler
from core.jobs.lease import Lease
from core.remote.errors import RemoteError
from core.secrets import SecretUnreadable
from ils.connection import syncing, turns
from imports.models import Job
from imports.refusal import Refusal


class Sync(Handler[Job]):
    kind, label = turns.SYNC, _("Syncing")
    phases = {syncing.FETCHING: _("Records read from the library system")}
    permission = "ils.sync_system"
    refusals = (Refusal, RemoteError, SecretUnreadable)

    def work(self, lease: Lease[Job]) -> None:
        syncing.sync(lease, complete=lease.job.arguments["complete"])

    def may_retry(self, job: Job) -> bool:
        # It would take the records that a later one brought for missing.
        return turns.all_turns().first() == job
