from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from catalog.indexing import index_use
from catalog.indexing.definitions import EVERYWHERE, Definition, parse_sources, split_list
from catalog.indexing.indexes import Indexes
from catalog.indexing.kinds import Kind
from catalog.indexing.shipped_file import index_texts
from catalog.lookup.schemes import LookupScore  # noqa: F401 (Django finds models here)
from catalog.system.models import LibrarySystem as LibrarySystem
from catalog.system.models import SystemRecord as SystemRecord
from core.db.messages import MessageField, ShortMessageField
from records.messages import if_shipped
from records.record import Flavour, Record, RecordType
from records.selector import SelectorError

RECORD_TYPES = [
    (RecordType.BIBLIO.value, _("Bibliographic")),
    (RecordType.AUTHORITY.value, _("Authority")),
]
DESCRIPTION_INDEX = "description"
SOURCE_FIELDS = {flavour + end: flavour for end in ("", "_words") for flavour in Flavour}
FLAVOURS = [(flavour.value, flavour.label) for flavour in Flavour]


class CatalogRecord(models.Model):
    """A record as the catalogue holds it now. Other columns are derived from `data`."""

    id = models.BigIntegerField(_("number"), primary_key=True)
    record_type = models.CharField(_("record type"), max_length=10, choices=RECORD_TYPES)
    flavour = models.CharField(_("format"), max_length=10, choices=FLAVOURS)
    digest = models.BigIntegerField()
    locked = models.BooleanField(_("locked against overlay"), default=False)
    changed_at = models.DateTimeField(_("last changed"))
    control_number = models.TextField(_("control number"))
    title = models.TextField(_("title"))
    author = models.TextField(_("author"))
    year = models.CharField(_("year"), max_length=4)
    data = models.BinaryField()

    class Meta:
        verbose_name = _("catalogue record")
        verbose_name_plural = _("records")

    def __str__(self) -> str:
        return self.title or str(_("[No title]"))

    def get_absolute_url(self) -> str:
        return reverse("admin:catalog_catalogrecord_change", args=[self.pk])

    @property
    def record(self) -> Record:
        return Record.unpack(self.data)


class Origin(models.TextChoices):
    """What made a version. `EDIT` is also what a script's own writes count as."""

    IMPORT = "import", "import"
    LOAD = "load", "load"
    SYSTEM = "system", "library system"
    MERGE = "merge", "merge"
    EDIT = "edit", "edit by hand"
    RESTORE = "restore", "restore"
    UNDO = "undo", "undo"


BY_HAND = (Origin.EDIT, Origin.RESTORE)


class RecordVersion(models.Model):
    """One change to one record.

    It keeps the text from before the change and only a digest of the text after, which is the
    next version's `before` or the record itself. No text is stored twice, and versions outlive
    a removed record.
    """

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        REPLACED = "replaced", _("Replaced")
        REMOVED = "removed", _("Removed")

    record_id = models.BigIntegerField(db_index=True)
    action = models.CharField(max_length=10, choices=Action)
    digest = models.BigIntegerField(null=True)
    at = models.DateTimeField()
    person = ShortMessageField(max_length=150)
    note = MessageField()
    origin = models.CharField(max_length=10, choices=Origin)
    undoes = models.BigIntegerField(null=True, help_text="The version that an undo took back.")
    # A plain number, because the catalogue knows nothing of imports and outlives their batches.
    batch_id = models.BigIntegerField(null=True)
    position = models.IntegerField(null=True, help_text="The incoming record's place in its batch.")
    revertible = models.BooleanField(help_text="True until its batch takes the change back.")
    before = models.BinaryField(null=True)
    system_before = models.BigIntegerField(
        null=True,
        help_text="If the change follows the library system: the digest of its version until then.",
    )
    echo = models.BooleanField(null=True, help_text="It is what the system made of our write.")

    class Meta:
        indexes = (models.Index(fields=["batch_id", "revertible", "id"], name="version_by_batch"),)
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.record_id}"


class Reliance(models.Model):
    """A batch counts on a record that it did not change, until that batch is undone."""

    batch_id = models.BigIntegerField()
    position = models.IntegerField(help_text="The incoming record's place in its batch.")
    record_id = models.BigIntegerField()
    clock = models.BigIntegerField(help_text="It saw the versions up to this one.")
    on_content = models.BooleanField(help_text="False if it needs only that the record exists.")

    class Meta:
        indexes = (
            models.Index(fields=["record_id", "clock"], name="reliance_by_record"),
            models.Index(fields=["batch_id", "position"], name="reliance_by_batch"),
        )
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.position} on {self.record_id}"


class Ledger(models.Model):
    """The one row that every writer locks. It also hands out record numbers."""

    last_record_id = models.BigIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.last_record_id)

    @classmethod
    def lock(cls) -> Ledger:
        """Wait for other writers, and keep them out until this transaction ends."""
        return cls.objects.select_for_update().get_or_create(pk=1)[0]


@lru_cache(maxsize=8)
def _definitions(rows: tuple[tuple[Any, ...], ...], _language: str) -> Indexes:
    """Kept while no index changes, for the plans that it has made. Its labels are translated."""
    names = [each.attname for each in Index._meta.concrete_fields]
    return Indexes(Index.from_db(None, names, row).definition() for row in rows)


class IndexQuerySet(models.QuerySet["Index"]):
    def definitions(self) -> Indexes:
        return _definitions(tuple(self.order_by("id").values_list()), get_language())

    def delete(self) -> tuple[int, dict[str, int]]:
        """Remove the keys too, or refuse if anything depends on one of the indexes."""
        with transaction.atomic():
            Ledger.lock()
            for index in self.all():
                index_use.check_deletion(index)
                Key.objects.filter(index_id=index.pk).delete()
                if index.definition().has_words and CatalogRecord.objects.exists():
                    # Rebuilding any index writes the records' words again, without this one's.
                    everywhere = Index.objects.filter(
                        name=EVERYWHERE, record_type=index.record_type
                    )
                    everywhere.update(built_up_to=0, revision=models.F("revision") + 1)
            return super().delete()


class Index(models.Model):
    name = models.CharField(
        _("name"),
        max_length=60,
        validators=[
            RegexValidator(r"^[a-z][a-z0-9-]*\Z", _("Use small letters, digits and hyphens."))
        ],
        help_text=_("What rules call it, for example vendor-number."),
    )
    label = models.CharField(_("label"), max_length=100, help_text=_("What screens call it."))
    description = models.CharField(_("description"), max_length=255, blank=True)
    aliases = models.CharField(
        _("other names"), max_length=255, blank=True, help_text=_("Separated by spaces.")
    )
    record_type = models.CharField(
        _("record type"), max_length=10, choices=RECORD_TYPES, default=RecordType.BIBLIO.value
    )
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.TEXT)
    marc21 = models.TextField(
        _("MARC 21 keys"),
        blank=True,
        help_text=_("Each gives whole keys: 245$a 245$ab 700* 008/07-10 003+001"),
    )
    unimarc = models.TextField(_("UNIMARC keys"), blank=True, help_text="200$a 100$a/09-12")
    pica = models.TextField(_("PICA+ keys"), blank=True, help_text="021A$a 028C/*$ad")
    marc21_words = models.TextField(_("MARC 21 words"), blank=True)
    unimarc_words = models.TextField(_("UNIMARC words"), blank=True)
    pica_words = models.TextField(_("PICA+ words"), blank=True)
    revision = models.PositiveIntegerField(default=0, editable=False)
    built_up_to = models.BigIntegerField(
        null=True,
        editable=False,
        help_text="The last record number a rebuild has reached; null when the index is whole.",
    )

    objects = IndexQuerySet.as_manager()

    class Meta:
        verbose_name = _("index")
        verbose_name_plural = _("indexes")
        ordering = ("-record_type", "name")
        constraints = (models.UniqueConstraint(fields=["record_type", "name"], name="index_name"),)

    def __str__(self) -> str:
        return str(self.shown_label)

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Mark the index for rebuilding if the keys it gives may have changed."""
        with transaction.atomic():
            Ledger.lock()
            stored = Index.objects.filter(pk=self.pk).first()
            if stored:
                index_use.check_change(stored, self)
                self.revision, self.built_up_to = stored.revision, stored.built_up_to
            if stored is None or stored.recipe != self.recipe:
                self.revision += 1
                self.built_up_to = 0 if CatalogRecord.objects.exists() else None
            super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        return Index.objects.filter(pk=self.pk).delete()

    @property
    def recipe(self) -> tuple[str, ...]:
        return (self.record_type, self.kind, *(getattr(self, name) for name in SOURCE_FIELDS))

    @property
    def names(self) -> list[str]:
        return [self.name, *split_list(self.aliases.casefold())]

    def clean(self) -> None:
        errors = {}
        for name, flavour in SOURCE_FIELDS.items():
            try:
                parse_sources(getattr(self, name), flavour)
            except SelectorError as error:
                errors[name] = str(error)
        for other in Index.objects.filter(record_type=self.record_type).exclude(pk=self.pk):
            for name in set(self.names) & set(other.names):
                errors["name" if name == self.name else "aliases"] = _(
                    "“%(name)s” already names the index %(label)s."
                ) % {"name": name, "label": other}
        if errors:
            raise ValidationError(errors)
        if stored := Index.objects.filter(pk=self.pk).first():
            index_use.check_change(stored, self)

    @property
    def shown_label(self) -> str:
        return if_shipped(self.label, index_texts())

    @property
    def shown_description(self) -> str:
        return if_shipped(self.description, index_texts())

    def definition(self) -> Definition:
        return Definition(
            id=self.pk,
            name=self.name,
            label=self.shown_label,
            aliases=tuple(self.names[1:]),
            record_type=RecordType(self.record_type),
            kind=Kind(self.kind),
            sources={each: parse_sources(getattr(self, each.value), each) for each in Flavour},
            revision=self.revision,
            ready=self.built_up_to is None,
            description=self.shown_description,
            word_sources={f: parse_sources(getattr(self, f"{f}_words"), f) for f in Flavour},
        )


class Key(models.Model):
    """A whole-value key. The table is its own index; migration 0002 says how."""

    pk = models.CompositePrimaryKey("index_id", "value", "record_id")
    index_id = models.IntegerField()
    value = models.TextField()
    record_id = models.BigIntegerField()

    class Meta:
        managed = False
        db_table = "catalog_key"
        default_permissions = ()

    def __str__(self) -> str:
        return self.value


class SortKey(models.Model):
    """What a record files under. The rows are small, so that sorting many hits reads little."""

    id = models.BigIntegerField(primary_key=True)
    title = models.TextField()
    author = models.TextField()
    callnumber = models.TextField()
    year = models.TextField()
    publisher = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.title


class StopWord(models.Model):
    word = models.CharField(
        _("word"),
        max_length=40,
        unique=True,
        help_text=_("Left out of searches that have other words. No index needs rebuilding."),
    )

    class Meta:
        verbose_name = _("stop word")
        verbose_name_plural = _("stop words")
        ordering = ("word",)

    def __str__(self) -> str:
        return self.word


class Shipped(models.Model):
    """A default that was installed once, so that an upgrade does not bring back a deleted one."""

    name = models.CharField(max_length=120, primary_key=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def claim(cls, name: str) -> bool:
        """True the first time only."""
        return cls.objects.get_or_create(name=name)[1]
