"""Answering with a file of records."""

from collections.abc import Iterable

from django.http import FileResponse
from django.utils.translation import gettext as _
from ninja.errors import HttpError

from core.ui.downloading import attachment, scratch_file
from imports.refusal import Refusal
from records import writing
from records.record import Record


def records_file(records: Iterable[Record], to: str, stem: str, *, partial: bool) -> FileResponse:
    """Refused if any record does not fit the format whole, unless `partial` is set."""
    if to not in writing.FORMATS:
        raise HttpError(422, _("“to” must be one of: %s.") % ", ".join(writing.FORMATS))
    file = scratch_file()
    written = writing.write(records, to, file)
    if (remarks := written.problems + written.notes) and not partial:
        file.close()
        raise Refusal(
            _("%(count)d of the records do not fit. %(first)s partial=true sends what fits.")
            % {"count": len(remarks), "first": remarks[0]}
        )
    kind = writing.FORMATS[to]
    return attachment(file, f"{stem}.{kind.extension}", kind.media_type)
