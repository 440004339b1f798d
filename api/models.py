"""Tokens, by which a program acts as a person."""

import hashlib
import secrets
from datetime import timedelta
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django.contrib.auth.models import User

PREFIX = "dvt_"
MOST_DAYS = 3650
# A write for every request would make reading wait for whichever job is writing.
USE_NOTED_EVERY = timedelta(hours=1)


def _digest(secret: str) -> str:
    """A secret has 256 random bits, so a slow or salted hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Token(models.Model):
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens", verbose_name=_("user")
    )
    name = models.CharField(
        _("name"), max_length=100, help_text=_("What will use it, such as “Nightly e-book load”.")
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("made"), default=timezone.now, editable=False)
    last_used = models.DateTimeField(_("last used"), null=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)
    expires_at = models.DateTimeField(_("expires"), null=True, editable=False)
    read_only = models.BooleanField(_("read-only"), default=False, db_default=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.name

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @classmethod
    def issue(
        cls, user: User, name: str, *, days: int | None = None, read_only: bool = False
    ) -> tuple[Token, str]:
        """A new token and its secret, which cannot be had again."""
        secret = PREFIX + secrets.token_urlsafe(32)
        expires_at = timezone.now() + timedelta(days=days) if days else None
        token = cls.objects.create(
            user=user, name=name, digest=_digest(secret), expires_at=expires_at, read_only=read_only
        )
        return token, secret

    @classmethod
    def holder(cls, secret: str) -> User | None:
        token = cls.valid(secret)
        return token.user if token else None

    @classmethod
    def valid(cls, secret: str) -> Token | None:
        """The token, if it is neither revoked nor expired and its user is active."""
        valid = cls.objects.filter(revoked_at=None, user__is_active=True)
        token = valid.select_related("user").filter(digest=_digest(secret)).first()
        if token is None or token.expired:
            return None
        now = timezone.now()
        if token.last_used is None or now - token.last_used > USE_NOTED_EVERY:
            cls.objects.filter(pk=token.pk).update(last_used=now)
        return token
