import secrets
from typing import Self

from django.db import models

from records.record import Flavour, Record, RecordType
from records.system.numbering import PRESETS, Numbering, numbering_for

ABSENT = 0
"""In place of a digest: that side does not have the record."""
UNKNOWN = 1
"""In place of a digest: the system has the record, but has not shown its version."""


def new_token() -> str:
    return secrets.token_hex(4)


class LibrarySystem(models.Model):
    """The one row that says which system the catalogue follows."""

    name = models.CharField(max_length=20, default="koha", help_text="A preset or a selector.")
    token = models.CharField(max_length=8, default=new_token, help_text="Marks outgoing records.")
    public_view = models.BooleanField(
        default=False, help_text="Records came from a feed that may hide fields."
    )

    class Meta:
        app_label = "catalog"
        default_permissions = ()

    def __str__(self) -> str:
        return PRESETS.get(self.name, self.name)

    @classmethod
    def current(cls) -> LibrarySystem:
        return cls.objects.get_or_create(pk=1)[0]

    def numbering(self, flavour: Flavour, record_type: RecordType) -> Numbering | None:
        return numbering_for(self.name, flavour, record_type)

    def numbering_of(self, record: Record) -> Numbering | None:
        return numbering_for(self.name, record.flavour, record.record_type)

    def number_in(self, record: Record) -> str:
        numbering = self.numbering_of(record)
        return numbering.read(record) if numbering else ""


class SystemRecordQuerySet(models.QuerySet["SystemRecord"]):
    def waiting(self) -> Self:
        # The system has one record under a number held twice, and that one is to stay.
        second_removed = models.Q(ours=ABSENT) & ~models.Q(clash="")
        return self.exclude(held=models.F("ours")).exclude(second_removed)

    def numbered(self) -> Self:
        return self.filter(number__isnull=False)


class SystemRecord(models.Model):
    """How one record stands with the library system. The writer keeps it, also past a removal.

    The three digests name versions in the record's history, so no text is stored twice.
    """

    id = models.BigIntegerField(primary_key=True, help_text="That of the catalogue record.")
    record_type = models.CharField(max_length=10)
    number = models.TextField(null=True)  # noqa: DJ001 (many have none, and it is unique)
    ours = models.BigIntegerField(help_text="The catalogue's version.")
    confirmed = models.BigIntegerField(help_text="The version that the system was last seen with.")
    held = models.BigIntegerField(help_text="The same, or that of a download marked as loaded.")
    assumed = models.BinaryField(null=True, help_text="The text of `held`, if no version has it.")
    clash = models.TextField(db_default="", help_text="A number in it that another record has.")

    objects = SystemRecordQuerySet.as_manager()

    class Meta:
        app_label = "catalog"
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=["record_type", "number"], name="system_number"),
        )

    def __str__(self) -> str:
        return self.system_number

    @property
    def system_number(self) -> str:
        return self.number or ""
