"""The daily email: what came, what waits, what failed, and which feed has gone quiet."""

from collections import defaultdict
from datetime import datetime, timedelta
from email.errors import MessageError

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core.jobs import runner
from core.jobs.lease import Lease
from core.jobs.models import BaseJob, jobs_about
from feeds.fetching.standing import standing_of
from feeds.models import Digest, Feed
from feeds.models.feed import DIGEST, RUN
from imports.models import Job
from imports.refusal import Refusal
from records.messages import Message


def start_scheduled(digest: Digest) -> None:
    if settings.DOVETAIL_EMAIL_URL:
        expiry = timezone.now() + timedelta(days=7)
        runner.enqueue(Job.objects.create(kind=DIGEST, expires_at=expiry))


def trouble() -> str:
    """Why those who asked for the digest are not getting it."""
    if not settings.DOVETAIL_EMAIL_URL and Feed.objects.exclude(recipients="").exists():
        return _("No digest is sent until an administrator sets DOVETAIL_EMAIL_URL.")
    last = jobs_about("", DIGEST).exclude(state__in=BaseJob.ACTIVE).first()
    return last.error if last else ""


def send(lease: Lease[Job]) -> None:
    """One message to each reader, about their feeds. With no news there is none."""
    language = translation.get_supported_language_variant(settings.DOVETAIL_EMAIL_LANGUAGE)
    with translation.override(language):
        _send(lease)


def _send(lease: Lease[Job]) -> None:
    digest, now = Digest.objects.get(), timezone.now()
    news: dict[str, list[tuple[str, bool]]] = defaultdict(list)
    for feed in Feed.objects.exclude(recipients=""):
        if told := _news(feed, digest.covered_to):
            for reader in dict.fromkeys(feed.readers):
                news[reader].append(told)
    done, failures = lease.job.result.setdefault("sent", []), []
    for reader in sorted(news.keys() - set(done)):
        urgent = any(flag for _text, flag in news[reader])
        subject = _("Vendor feeds need attention") if urgent else _("Vendor files have come")
        body = "\n\n".join(text for text, _flag in news[reader]) + "\n"
        try:
            send_mail(f"Dovetail: {subject}", body, None, [reader])
        except (OSError, ValueError, MessageError) as error:
            failures.append(f"{reader} ({error})")
        else:
            with lease.checkpoint():
                done.append(reader)
    if done or not failures:
        with lease.checkpoint():
            Digest.objects.update(covered_to=now)
    if failures:
        raise Refusal(
            Message(
                "The digest could not be sent to %(readers)s. "
                "Check the address and DOVETAIL_EMAIL_URL.",
                readers=failures,
            )
        )


def _news(feed: Feed, since: datetime) -> tuple[str, bool] | None:
    standing = standing_of(feed)
    came = list(feed.files.filter(taken_at__gt=since).select_related("batch").order_by("taken_at"))
    runs = jobs_about(feed.subject, RUN).filter(state=Job.State.FAILED, created_at__gt=since)
    strays = list(feed.files.filter(state="unmatched", changed_at__gt=since).order_by("name"))
    errors = [each for each in (standing.error, feed.send_error) if each]
    urgent = bool(errors or standing.waiting or standing.failed or standing.quiet_days or strays)
    if not (came or urgent):
        return None
    context = {
        "standing": standing,
        "feed": feed,
        "came": came,
        "strays": strays,
        "errors": errors,
        "mended": 0 if standing.error else runs.count(),
        "site": settings.DOVETAIL_SITE_URL,
    }
    lines = render_to_string("feeds/digest.txt", context).splitlines()
    return "\n".join(line for line in lines if line.strip()), urgent
