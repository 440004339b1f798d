"""Where a file's encoding is in doubt, a person looks at a sample and chooses."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from core.ui.screens import needs, page, require
from imports import jobs
from imports.models import Batch
from imports.refusal import Refusal
from imports.sources.interface import source_of
from imports.views.navigation import crumbs
from records.reading import ENCODINGS


@needs("imports.add_batch")
def choose(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    if request.method != "POST":
        context = {"batch": batch, "encodings": ENCODINGS.items()}
        return page(request, "imports/encoding.html", _("Encoding"), context, crumbs(batch))
    if source_of(batch).approval_job is None:
        require(request, "imports.load_catalog")
    elif batch.records.exclude(decision="", edited_at=None).exists():
        require(request, "imports.review_batch")
    try:
        if (encoding := request.POST.get("encoding")) not in ENCODINGS:
            raise Refusal(_("Choose one of the encodings."))
        jobs.enqueue(jobs.read_again(batch, str(encoding), request.user.get_username()))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(batch)
