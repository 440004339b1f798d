from datetime import datetime, timedelta
from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, validate_email
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core import secrets
from core.db.messages import MessageField
from core.jobs.models import BaseJob, jobs_about
from feeds.models.collection import Collection
from imports.models import Profile
from records.messages import Message

RUN, SEND, DIGEST = "feed", "feed_send", "feed_digest"
"""The kinds of job."""


def _addresses(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()


def validate_recipients(text: str) -> None:
    for address in _addresses(text):
        try:
            validate_email(address)
        except ValidationError:
            raise ValidationError(_("“%s” is not an email address.") % address) from None


class Feed(models.Model):
    """Where a collection's files come from, and what is done with them."""

    class Interval(models.IntegerChoices):
        HOUR = 1, _("Every hour")
        SIX_HOURS = 6, _("Every 6 hours")
        DAY = 24, _("Every day")
        WEEK = 168, _("Every week")
        NEVER = 0, _("Only when asked")

    name = models.CharField(_("name"), max_length=100, unique=True)
    collection = models.ForeignKey(Collection, models.PROTECT, "feeds")
    profile = models.ForeignKey(
        Profile, models.PROTECT, "feeds", null=True, blank=True, verbose_name=_("profile")
    )
    new_files = models.CharField(_("new records"), max_length=255, blank=True)
    update_files = models.CharField(_("updates"), max_length=255, blank=True)
    delete_files = models.CharField(_("delete files"), max_length=255, blank=True)
    complete_files = models.CharField(_("complete sets"), max_length=255, blank=True)
    ignored_files = models.CharField(_("files to ignore"), max_length=255, blank=True)
    every_hours = models.PositiveIntegerField(_("run"), choices=Interval, default=Interval.DAY)
    quiet_days = models.PositiveSmallIntegerField(_("quiet after (days)"), default=45)
    recipients = models.CharField(
        _("send the digest to"), max_length=255, blank=True, validators=[validate_recipients]
    )
    self_approve = models.BooleanField(_("import sure records by itself"), default=False)
    send_on = models.BooleanField(_("then send them on to Koha"), default=False)
    most_added = models.PositiveIntegerField(_("most records added"), default=1000)
    most_overlaid = models.PositiveIntegerField(_("most overlaid"), default=1000)
    most_withdrawn = models.PositiveIntegerField(_("most withdrawn"), default=50)
    most_review_percent = models.PositiveSmallIntegerField(
        _("most in review (%)"), default=10, validators=[MaxValueValidator(100)]
    )

    address = models.TextField(blank=True, help_text="Without any key that it holds.")
    encrypted_url = models.TextField(blank=True, help_text="The whole address, if it holds a key.")
    folders = models.TextField(blank=True, help_text="Below the address, separated by commas.")
    username = models.CharField(max_length=200, blank=True)
    encrypted_secret = models.TextField(blank=True)
    insecure = models.BooleanField(default=False, help_text="Plain FTP or HTTP is allowed.")
    host_key = models.CharField(max_length=150, blank=True, help_text="Type and fingerprint.")
    offered_key = models.CharField(max_length=150, blank=True, help_text="Not confirmed.")

    created_at = models.DateTimeField(default=timezone.now)
    next_run_at = models.DateTimeField(null=True, blank=True)
    next_send_at = models.DateTimeField(null=True, blank=True)
    send_error = MessageField(blank=True)

    PATTERNS = ("new_files", "update_files", "delete_files", "complete_files", "ignored_files")
    LIMITS = ("most_added", "most_overlaid", "most_withdrawn", "most_review_percent")
    SETTINGS = (
        *("name", "profile", *PATTERNS, "every_hours", "quiet_days", "recipients"),
        *("self_approve", "send_on", *LIMITS),
    )
    """What a librarian sets."""

    class Meta:
        verbose_name = _("feed")
        verbose_name_plural = _("feeds")
        ordering = ("name",)
        permissions = (("set_feed_source", "Can set a feed's address, secret and host key"),)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:feeds_feed_change", args=[self.pk])

    def clean(self) -> None:
        errors = {}
        if not self.name.isprintable():
            errors["name"] = _("Use printable characters only.")
        elif Feed.objects.exclude(pk=self.pk).filter(name__iexact=self.name).exists():
            errors["name"] = _("Another feed has this name.")
        if not any(getattr(self, name).strip(" ,") for name in self.PATTERNS[:-1]):
            errors["new_files"] = _("Give a pattern for at least one kind of file, such as *.mrc.")
        if self.send_on and not self.self_approve:
            errors["send_on"] = _("A feed sends on only what it has imported by itself.")
        if self.profile and self.profile.own_records:
            errors["profile"] = _("That profile is for our own library system's records.")
        if errors:
            raise ValidationError(errors)

    @property
    def signature(self) -> str:
        """What history shows in place of a person."""
        return Message("feed “%(name)s”", name=self.name)

    @property
    def subject(self) -> str:
        return f"feed {self.pk}"

    @property
    def last_run(self) -> BaseJob | None:
        return jobs_about(self.subject, RUN).exclude(state__in=BaseJob.ACTIVE).first()

    @property
    def running(self) -> BaseJob | None:
        return jobs_about(self.subject, RUN).filter(state__in=BaseJob.ACTIVE).first()

    def run_after(self, moment: datetime) -> datetime | None:
        scheduled = self.every_hours and self.address
        return moment + timedelta(hours=self.every_hours) if scheduled else None

    @property
    def readers(self) -> list[str]:
        return _addresses(self.recipients)

    @property
    def scheme(self) -> str:
        """Empty for a folder."""
        return self.address.partition("://")[0].lower() if "://" in self.address else ""

    @property
    def place(self) -> str:
        """As much of the address as anybody may see."""
        return f"{self.scheme}://{urlsplit(self.address).netloc}" if self.scheme else self.address

    @property
    def folder_names(self) -> list[str]:
        names = (name.strip().strip("/") for name in self.folders.split(","))
        return list(dict.fromkeys("" if name == "." else name for name in names if name)) or [""]

    @property
    def url(self) -> str:
        """The address to ask. Show `address` or `place` instead."""
        return secrets.decrypt(self.encrypted_url) if self.encrypted_url else self.address

    @property
    def secret(self) -> str:
        return secrets.decrypt(self.encrypted_secret) if self.encrypted_secret else ""


class Digest(models.Model):
    """When the daily email goes out. There is at most one row."""

    id = models.SmallIntegerField(primary_key=True, default=1, editable=False)
    next_at = models.DateTimeField(null=True)
    covered_to = models.DateTimeField(default=timezone.now)

    HOUR = 7

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return "The feeds' digest"

    def after(self, moment: datetime) -> datetime:
        today = timezone.localtime(moment).replace(
            hour=self.HOUR, minute=0, second=0, microsecond=0
        )
        return today if today > moment else today + timedelta(days=1)
