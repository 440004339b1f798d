from functools import cached_property
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from catalog.models import CatalogRecord, RecordVersion, Reliance
from core.db.messages import MessageField, ShortMessageField
from core.ui.choices import choices_of
from imports.models.choices import MATCH_ACTIONS, Action, IfPoorer, Outcome, Reason
from matching.rules import rule_json
from matching.rules.rule import Rule
from records.items.fields import ItemAction
from records.merging.rules import OverlayRules

if TYPE_CHECKING:
    from imports.models.job import Job


class BatchQuerySet(models.QuerySet["Batch"]):
    def imports(self) -> Self:
        return self.filter(kind__in=[Batch.Kind.IMPORT, Batch.Kind.CONFLICTS])

    def duplicate_searches(self) -> Self:
        return self.filter(kind=Batch.Kind.DUPLICATES)


class Batch(models.Model):
    class Kind(models.TextChoices):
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

    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.IMPORT)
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
    own_records = models.BooleanField(default=False)
    from_system = models.BooleanField(
        db_default=False, default=False, help_text="Its records are as the library system has them."
    )
    complete = models.BooleanField(
        db_default=False, default=False, help_text="What the file lacks is to go."
    )
    collection = models.CharField(max_length=100, blank=True, db_default="", default="")
    deletes = models.BooleanField(
        db_default=False, default=False, help_text="Every record in the file is a withdrawal."
    )
    brief = models.BooleanField(
        db_default=False, default=False, help_text="Its records were made from a title list."
    )
    columns = models.JSONField(default=dict, db_default={}, help_text="A title list's mapping.")
    clock = models.BigIntegerField(default=0, help_text="The catalogue's clock as matching began.")

    objects = BatchQuerySet.as_manager()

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

    @property
    def is_import(self) -> bool:
        """A file whose records are matched against the catalogue."""
        return self.kind == self.Kind.IMPORT

    @property
    def is_load(self) -> bool:
        """A file whose records go into the catalogue as they are."""
        return self.kind in (self.Kind.LOAD, self.Kind.REFRESH)

    @property
    def is_refresh(self) -> bool:
        return self.kind == self.Kind.REFRESH

    @property
    def is_conflicts(self) -> bool:
        """No file: it holds our versions of records that the library system has changed too."""
        return self.kind == self.Kind.CONFLICTS

    @property
    def is_duplicate_search(self) -> bool:
        """No file: it holds groups of catalogue records, which approval merges."""
        return self.kind == self.Kind.DUPLICATES

    @property
    def needs_approval(self) -> bool:
        """Whether it is of a kind that people review and approve, in whatever state it is now."""
        return not self.is_load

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
        return str(self.rule_dump["code"]) if self.rule_dump and not self.is_conflicts else ""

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
        if self.is_duplicate_search:
            if job and job.active:
                return job.get_kind_display()
            if self.state == self.State.COMMITTED:
                return str(_("Merged"))
            if self.state == self.State.STAGED:
                return str(_("Not merged yet"))
        if self.is_refresh and self.state == self.State.COMMITTED:
            return str(_("Refreshed"))
        return self.get_state_display()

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

    def action_for(
        self,
        outcome: str,
        decision: str,
        *,
        deleted: bool = False,
        poorer: bool = False,
        reason: str = "",
    ) -> Action | None:
        """What commit does with such a record; None leaves it waiting."""
        if decision:
            return Action(decision)
        if reason == Reason.HOLDINGS:
            return Action.IGNORE
        if deleted and outcome == Outcome.MATCHED and self.collection:
            return Action.REMOVE if reason == Reason.RECORD_GOES else Action.UNLINK
        if deleted:
            return Action.IGNORE if outcome == Outcome.NEW else None
        if outcome == Outcome.MATCHED:
            return self.overlay_action(poorer) if self.overlays else Action(self.on_match)
        return Action(self.no_match) if outcome == Outcome.NEW else None

    @property
    def overlays(self) -> bool:
        return self.on_match == Action.REPLACE

    def overlay_action(self, poorer: bool) -> Action:
        # A title list's records describe nothing, except where they are all that a member has.
        keep = (poorer and self.if_poorer == IfPoorer.KEEP) or (self.brief and not self.collection)
        return Action.KEEP if keep else Action.REPLACE


class UploadPart(models.Model):
    """A piece of the file as it came. It is in the database so that workers need no shared disk."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="parts", db_index=False)
    number = models.IntegerField()
    data = models.BinaryField()

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=["batch", "number"], name="upload_part"),)

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.number}"
