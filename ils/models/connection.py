from datetime import datetime, timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import secrets
from core.db.messages import MessagesJSONField


class Connection(models.Model):
    """The live link to the library system. There is at most one."""

    class Kind(models.TextChoices):
        KOHA = "koha", _("Koha, through its REST API")
        OAI = "oai", _("OAI-PMH: Evergreen, FOLIO, Alma and others")

    class Interval(models.IntegerChoices):
        QUARTER_HOUR = 15, _("Every 15 minutes")
        HOUR = 60, _("Every hour")
        SIX_HOURS = 360, _("Every 6 hours")
        DAY = 1440, _("Every day")
        NEVER = 0, _("Only when asked")

    id = models.SmallIntegerField(primary_key=True, default=1, editable=False)
    kind = models.CharField(max_length=10, choices=Kind)
    address = models.TextField(help_text="As it may be shown: without any key that it holds.")
    encrypted_url = models.TextField(blank=True, help_text="The whole address, if it holds a key.")
    insecure = models.BooleanField(default=False, help_text="Plain HTTP is allowed.")
    client_id = models.CharField(max_length=200, blank=True)
    encrypted_secret = models.TextField(blank=True)
    oai_prefix = models.CharField(max_length=100, blank=True)
    oai_set = models.CharField(max_length=200, blank=True)
    sync_minutes = models.PositiveIntegerField(choices=Interval, default=Interval.HOUR)

    position = models.JSONField(default=dict, help_text="Where the source got to.")
    next_sync_at = models.DateTimeField(null=True)
    synced_at = models.DateTimeField(null=True, help_text="When a sync last reached its end.")
    completed_at = models.DateTimeField(null=True, help_text="When one last read everything.")
    problems = MessagesJSONField(default=list, help_text="Records that could not be read.")
    tested_at = models.DateTimeField(null=True)
    findings = MessagesJSONField(default=list, help_text="Of the last test: [ok, sentence].")
    confirmed_by = models.CharField(max_length=150, blank=True, help_text="The feed is complete.")
    confirmed_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ("change",)
        permissions = (
            ("sync_system", "Can sync from the library system"),
            ("send_system", "Can send to the library system"),
        )
        constraints = (models.CheckConstraint(condition=models.Q(id=1), name="one_connection"),)

    def __str__(self) -> str:
        return self.address

    @classmethod
    def current(cls) -> Connection | None:
        return cls.objects.first()

    def sync_after(self, moment: datetime) -> datetime | None:
        return moment + timedelta(minutes=self.sync_minutes) if self.sync_minutes else None

    @property
    def unconfirmed(self) -> bool:
        """Whether it is a feed that may be the public view, with fields hidden."""
        return self.kind == self.Kind.OAI and self.confirmed_at is None

    @property
    def url(self) -> str:
        """The address to ask. Show `address` instead."""
        return secrets.decrypt(self.encrypted_url) if self.encrypted_url else self.address

    @url.setter
    def url(self, url: str) -> None:
        self.address = without_keys(url)
        self.encrypted_url = "" if self.address == url else secrets.encrypt(url)

    @property
    def secret(self) -> str:
        return secrets.decrypt(self.encrypted_secret) if self.encrypted_secret else ""

    @secret.setter
    def secret(self, secret: str) -> None:
        self.encrypted_secret = secrets.encrypt(secret) if secret else ""


def without_keys(url: str) -> str:
    """FOLIO takes its API key as the last part of the path, or in the query."""
    path, query, _rest = url.partition("?")
    scheme, slashes, rest = path.partition("://")
    host, *parts = rest.split("/")
    shown = [
        "…" if len(part) >= 24 or (before == "oai" and _may_be_key(part, parts)) else part
        for before, part in zip(["", *parts], parts, strict=False)
    ]
    return scheme + slashes + "/".join([host, *shown]) + ("?…" if query else "")


def _may_be_key(part: str, parts: list[str]) -> bool:
    return part not in ("", "biblio", "authority", "request") and parts[-1] != "request"
