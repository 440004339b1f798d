"""The kinds of job that feeds start."""

from django.utils.translation import gettext_lazy as _

from core.jobs.kinds import Handler, register
from core.jobs.lease import Lease
from core.remote.errors import RemoteError
from core.secrets import SecretUnreadable
from feeds.fetching import digest, forwarding, running
from feeds.models import Feed
from feeds.models.feed import DIGEST, RUN, SEND
from imports.models import Job
from imports.refusal import Refusal
from matching.rules.rule import RuleError


class FeedHandler(Handler[Job]):
    permission = "feeds.change_feed"
    refusals = (Refusal, RemoteError, SecretUnreadable, RuleError)

    def may_retry(self, job: Job) -> bool:
        # The next one goes on from where this stopped.
        return False


@register
class Run(FeedHandler):
    kind, label = RUN, _("Fetching")
    phases = {
        running.LOOKING: _("Looking for files"),
        running.SETTLING: _("Making sure that the files have stopped growing"),
        running.TAKING: _("Fetching and staging files"),
    }

    def work(self, lease: Lease[Job]) -> None:
        if feed := Feed.objects.filter(pk=lease.job.arguments["feed"]).first():
            running.run(lease, feed)


@register
class Forward(FeedHandler):
    kind, label = SEND, _("Sending on")

    def work(self, lease: Lease[Job]) -> None:
        if feed := Feed.objects.filter(pk=lease.job.arguments["feed"]).first():
            forwarding.forward(feed)


@register
class SendDigest(FeedHandler):
    kind, label = DIGEST, _("Sending the digest")

    def work(self, lease: Lease[Job]) -> None:
        digest.send(lease)
