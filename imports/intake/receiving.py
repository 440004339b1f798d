"""Receiving a file: it is looked at, stored as it came, and given a job."""

import io
from itertools import islice
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any, BinaryIO

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.models import Index
from imports.intake import uploads
from imports.intake.title_lists import is_title_list, read_records
from imports.models import Batch, ImportSettings, Job, OverlaySet
from imports.models.batch import SOURCES
from imports.refusal import Refusal
from imports.sources import choosing
from matching.models import Matcher
from matching.rules.rule_json import check_indexes
from matching.rules.shipped import default_rule
from records import limits
from records.messages import Message
from records.reading import Entry, UnreadableFile
from records.record import RecordType

if TYPE_CHECKING:
    from django.contrib.auth.base_user import AbstractBaseUser
    from django.contrib.auth.models import AnonymousUser

    Person = AbstractBaseUser | AnonymousUser | None

SAMPLE = 20
DEFAULTS = ImportSettings()


def name_of(user: Person) -> str:
    """People are recorded by name, so that history outlives their accounts."""
    return user.get_username() if user else ""


def receive(
    stream: BinaryIO, file_name: str, settings: ImportSettings = DEFAULTS, *, user: Person = None
) -> Job:
    """A job that stages the file. With no rule, the default for its type of record is used."""
    _check_size(stream)
    reading = (stream, settings.format, settings.encoding)
    brief = is_title_list(*reading, settings.columns)
    if brief and settings.own_records:
        raise Refusal(
            _("A title list is not our library system's records. Stage it as a vendor's.")
        )
    record_type = RecordType.BIBLIO if brief else record_type_of(*reading)
    matcher = settings.rule or default_rule(record_type)
    overlay_set, template = settings.overlay_set, settings.template
    if settings.complete and settings.deletes:
        raise Refusal(_("A file is either a complete set or a delete file. Choose one."))
    rule_columns = adopt(matcher)
    source = choosing.for_upload(settings, matcher.rule)
    columns = {
        **rule_columns,
        "on_match": settings.on_match,
        "no_match": settings.no_match,
        "if_poorer": settings.if_poorer,
        "item_action": settings.item_action,
        "overlay_dump": (overlay_set.value() if overlay_set else OverlaySet.default_rules()).dump(),
        "template_dump": template.value().dump() if template else None,
        **SOURCES[source].columns(settings),
        "brief": brief,
        "columns": dict(settings.columns) if brief else {},
        "profile": settings.profile,
        "format": settings.format,
        "encoding": settings.encoding,
        "comment": settings.comment,
    }
    return open_batch(stream, file_name, user, source, columns)


def adopt(matcher: Matcher) -> dict[str, Any]:
    """The values by which a batch keeps its own copy of the rule."""
    check_indexes(matcher.rule, Index.objects.definitions())
    Matcher.objects.filter(pk=matcher.pk).update(last_used=timezone.now())
    return {"rule_dump": matcher.dump(), "rule_revision": matcher.revision}


def receive_catalog(
    stream: BinaryIO, file_name: str, *, user: Person = None, format: str = "", encoding: str = ""
) -> Job:
    """A job that adds the file's records to the catalogue as they are, unmatched."""
    record_type_of(stream, format, encoding)
    return open_batch(stream, file_name, user, "load", {"format": format, "encoding": encoding})


def record_type_of(stream: BinaryIO, format: str, encoding: str) -> RecordType:
    """The type that most of the first records have. A file that holds no records raises here."""
    _check_size(stream)
    stream.seek(0)
    sample = islice(read_records(stream, format, encoding), SAMPLE)
    types = [item.record.record_type for item in sample if isinstance(item, Entry)]
    return max(RecordType, key=types.count)


def _check_size(stream: BinaryIO) -> None:
    if stream.seek(0, io.SEEK_END) > limits.UPLOAD_BYTES:
        raise UnreadableFile(
            Message(
                "The file is larger than %(megabytes)s MB, the limit. Gzip it, or split it.",
                megabytes=limits.UPLOAD_BYTES >> 20,
            )
        )


@transaction.atomic
def open_batch(
    stream: BinaryIO, file_name: str, user: Person, source: str, columns: dict[str, Any]
) -> Job:
    """Sending a file again, in the same way, goes on with a job that was cut short."""
    sha256, kind = uploads.fingerprint(stream), SOURCES[source].reading_job
    columns = columns | {"source_name": source}
    unfinished = Job.objects.filter(
        kind=kind, batch__sha256=sha256, batch__person=name_of(user), batch__cleaned_at=None
    )
    for job in unfinished.exclude(state=Job.State.DONE).select_related("batch"):
        same = all(getattr(job.own_batch, name) == value for name, value in columns.items())
        if same and job == job.own_batch.last_job:
            if job.halted:
                job.state, job.error, job.attempts = Job.State.QUEUED, "", 0
                job.save()
            return job
    batch = Batch.objects.create(
        file_name=_plain_name(file_name),
        size=stream.seek(0, io.SEEK_END),
        sha256=sha256,
        person=name_of(user),
        state=Batch.State.STAGING if kind == Job.Kind.STAGE else Batch.State.COMMITTING,
        **columns,
    )
    uploads.keep(batch, stream)
    return Job.objects.create(batch=batch, kind=kind, person=batch.person)


def _plain_name(file_name: str) -> str:
    name = PurePosixPath(file_name.replace("\\", "/")).name
    return "".join(letter if letter.isprintable() else "_" for letter in name)[-255:] or "upload"
