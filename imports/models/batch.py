"""A batch, and the jobs that work on it."""

from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from catalog.models import CatalogRecord, RecordVersion, Reliance
from core.db.messages import MessageField, ShortMessageField
from core.jobs.models import BaseJob
from core.registry import Registry
from core.ui.choices import choices_of
from imports.models.choices import MATCH_ACTIONS, Action, IfPoorer, Outcome, Reason
from matching.rules import rule_json
from matching.rules.rule import Rule
from records.items.fields import ItemAction
from records.merging.rules import OverlayRules

SOURCES: Registry[Any] = Registry("batch_sources")
"""The subclasses of `imports.sources.interface.Source`, by name."""


class Batch(models.Model):
    class Kind(models.TextChoices):
        """What lists and the API call a batch. Several sources share one kind."""

        IMPORT = "import", _("Import")
        LOAD = "load", _("Catalogue load")
        REFRESH = "refresh", _("Refresh")
        CONFLICTS = "conflicts", _("Conflicts")
        DUPLICATES = "duplicates", _("Search for duplicates")

    class State(models.TextChoices):
        STAGING = "staging", pgettext_lazy("under way", "Staging")
        STAGED = "staged", _("Not imported yet")
        COMMITTING = "committing", pgettext_lazy("under way", "Importing")
        COMMITTED = "committed", _("Imported")
        REVERTING = "reverting", pgettext_lazy("under way", "Undoing")
        REVERTED = "reverted", _("Undone")
        CLEANED = "cleaned", _("Cleaned")
        DISCARDED = "discarded", _("Discarded")

    source_name = models.CharField(max_length=20, default="file")
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.STAGING)
    file_name = ShortMessageField(_("file"), max_length=255)
    size = models.BigIntegerField(default=0)
    sha256 = models.CharField(max_length=64, db_index=True)
    format = models.CharField(max_length=20, blank=True)
    encoding = models.CharField(max_length=30, blank=True)
    encoding_samples = models.JSONField(default=list, help_text="Empty unless it is in doubt.")
    flavours = models.JSONField(default=list, help_text="Those that its records have.")
    notes = MessageField(
        blank=True, db_default="", default="", help_text="Files passed over, one a line."
    )
    comment = ShortMessageField(_("comment"), max_length=255, blank=True)
    person = ShortMessageField(_("uploaded by"), max_length=150, blank=True)
    created_at = models.DateTimeField(_("uploaded"), default=timezone.now)
    total = models.IntegerField(_("records"), default=0)

    cleaned_at = models.DateTimeField(null=True)
    discarded_by = models.CharField(max_length=150, blank=True, db_default="", default="")

    # Copies, so that editing or deleting a rule, set or template never changes or breaks a batch.
    profile = models.CharField(max_length=100, blank=True)
    overlay_dump = models.JSONField(null=True)
    template_dump = models.JSONField(null=True)
    rule_dump = models.JSONField(null=True)
    rule_revision = models.PositiveIntegerField(default=0)
    on_match = models.CharField(max_length=10, choices=MATCH_ACTIONS, default=Action.REPLACE)
    no_match = models.CharField(max_length=10, choices=MATCH_ACTIONS, default=Action.ADD)
    if_poorer = models.CharField(max_length=10, choices=IfPoorer, default=IfPoorer.REVIEW)
    item_action = models.CharField(
        max_length=25, choices=choices_of(ItemAction), default=ItemAction.ALWAYS_ADD.value
    )

    # Only its source reads these.
    own_records = models.BooleanField(default=False, help_text="The uploader said so.")
    complete = models.BooleanField(
        db_default=False, default=False, help_text="What the file lacks is to go."
    )
    collection = models.ForeignKey("feeds.Collection", models.PROTECT, "+", null=True)
    deletes = models.BooleanField(
        db_default=False, default=False, help_text="Every record in the file is a withdrawal."
    )
    brief = models.BooleanField(
        db_default=False, default=False, help_text="Its records were made from a title list."
    )
    columns = models.JSONField(default=dict, db_default={}, help_text="A title list's mapping.")
    clock = models.BigIntegerField(default=0, help_text="The catalogue's clock as matching began.")

    _loaded: tuple[object, Rule] | None = None

    class Meta:
        verbose_name = _("batch")
        verbose_name_plural = _("batches")
        ordering = ("-id",)
        permissions = (
            ("review_batch", "Can decide on staged records"),
            ("commit_batch", "Can import a batch"),
            ("revert_batch", "Can undo a batch"),
            ("load_catalog", "Can load records unmatched"),
        )

    def __str__(self) -> str:
        return str(self.file_name)

    def get_absolute_url(self) -> str:
        return reverse("admin:imports_batch_change", args=[self.pk])

    @classmethod
    def collection_names(cls) -> list[str]:
        """Of the collections that have batches."""
        named = cls.objects.exclude(collection=None).values_list("collection__name", flat=True)
        return list(named.order_by("collection__name").distinct())

    @property
    def source(self) -> Any:
        """For templates and models, which cannot import its type. Elsewhere call `source_of`."""
        return SOURCES[self.source_name](self)

    @property
    def kind(self) -> Kind:
        return self.Kind(self.source.kind)

    @property
    def rule(self) -> Rule:
        if self._loaded is None or self._loaded[0] is not self.rule_dump:
            self._loaded = self.rule_dump, rule_json.load(self.rule_dump)
        return self._loaded[1]

    @cached_property
    def overlay_rules(self) -> OverlayRules:
        return OverlayRules.load(self.overlay_dump or {})

    @property
    def overlay_set_name(self) -> str:
        from imports.shipped_overlay_sets import shown

        return shown(self.overlay_rules.name)

    @property
    def rule_code(self) -> str:
        return str(self.rule_dump["code"]) if self.rule_dump and self.source.has_rule else ""

    @property
    def last_job(self) -> Job | None:
        return max(self.jobs.all(), key=lambda job: job.pk, default=None)

    @property
    def standing(self) -> str:
        """The state in words, which says so when the work has halted."""
        job = self.last_job
        if job and job.halted and job.result.get("held_removals"):
            return str(_("Asks before removing"))
        if job and job.halted:
            failed = job.state == job.State.FAILED
            said = _("%(work)s: failed") if failed else _("%(work)s: stopped")
            return said % {"work": job.get_kind_display()}
        return str(self.source.words.states.get(self.state) or self.get_state_display())

    @property
    def changes(self) -> models.QuerySet[RecordVersion]:
        """What this batch has done to the catalogue and not taken back."""
        return RecordVersion.objects.filter(batch_id=self.pk, revertible=True)

    @property
    def reliances(self) -> models.QuerySet[Reliance]:
        """The records that this batch counts on without having changed them."""
        return Reliance.objects.filter(batch_id=self.pk)

    @property
    def can_undo(self) -> bool:
        imported = self.records.exclude(status="")
        return self.changes.exists() or self.reliances.exists() or imported.exists()

    def changed_records(self) -> models.QuerySet[CatalogRecord]:
        return CatalogRecord.objects.filter(pk__in=self.changes.values("record_id"))

    def catalog_records(self) -> models.QuerySet[CatalogRecord]:
        """The catalogue records that this batch added, overlaid or found already up to date."""
        changed = Q(pk__in=self.changes.values("record_id"))
        return CatalogRecord.objects.filter(changed | Q(pk__in=self.records.values("record_id")))

    def earlier_copy(self) -> Batch | None:
        """The latest earlier batch made from the very same file."""
        kept = Batch.objects.exclude(state=self.State.DISCARDED).exclude(sha256="")
        return kept.filter(sha256=self.sha256, pk__lt=self.pk).first()

    def counts(self) -> dict[str, int]:
        """How many records have each outcome."""
        found = dict(self.records.values_list("outcome").annotate(n=Count("*")).order_by())
        return {outcome: found.get(outcome, 0) for outcome in Outcome.values}

    def withdrawals(self) -> int:
        return self.records.filter(deleted=True).count()

    def holdings(self) -> int:
        """How many of its `invalid` records are sound, but are holdings."""
        return self.records.filter(outcome=Outcome.INVALID, reason=Reason.HOLDINGS).count()

    @property
    def overlays(self) -> bool:
        return self.on_match == Action.REPLACE


class Job(BaseJob):
    """The jobs of every app. `Kind` and `Phase` name only those that work on a batch."""

    class Kind(models.TextChoices):
        LOAD = "load", _("Loading")
        REFRESH = "refresh", _("Refreshing")
        STAGE = "stage", _("Staging")
        COMMIT = "commit", _("Importing")
        REVERT = "revert", _("Undoing")
        SEARCH = "search", _("Searching")
        MERGE = "merge", _("Merging")

    class Phase(models.TextChoices):
        READING = "reading", _("Reading the file")
        KEYING = "keying", _("Preparing to match again")
        MATCHING = "matching", _("Matching records")
        WRITING = "writing", _("Changing the catalogue")

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="jobs", null=True)
    claimed = models.BigIntegerField(default=0, help_text="Matching has been handed out to here.")

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(
                fields=["batch"],
                condition=models.Q(state__in=["queued", "running"]),
                name="one_job_at_a_time",
            ),
        )

    def __str__(self) -> str:
        if self.batch_id is None:
            return super().__str__()
        return _("%(work)s batch %(id)d") % {"work": self.get_kind_display(), "id": self.batch_id}

    @property
    def own_batch(self) -> Batch:
        """For the kinds of job that always have one."""
        if self.batch is None:
            raise Batch.DoesNotExist(f"Job {self.pk} belongs to no batch.")
        return self.batch
