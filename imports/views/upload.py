"""Sending a file: a vendor's to be matched, or the catalogue's own export."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from core.ui.screens import needs, page
from imports import jobs
from imports.intake import receiving
from imports.intake.bundling import bundled
from imports.intake.forms import LoadForm, UploadForm
from imports.models import Batch, Profile
from imports.refusal import Refusal
from imports.views.navigation import crumbs
from matching.rules.rule import RuleError
from records.reading import UnreadableFile


@needs("imports.add_batch")
def upload(request: HttpRequest) -> HttpResponse:
    form = (
        UploadForm(request.POST, request.FILES)
        if request.method == "POST"
        else UploadForm(initial={name: request.GET.get(name) for name in ("profile", "collection")})
    )
    if form.is_valid():
        try:
            with bundled(form.cleaned_data["file"]) as (file, name):
                job = receiving.receive(file, name, form.settings(), user=request.user)
        except UnreadableFile as error:
            form.add_error("file", str(error))
        except (RuleError, Refusal) as error:
            form.add_error(None, str(error))
        else:
            jobs.enqueue(job)
            return redirect(job.own_batch)
    context = {
        "form": form,
        "collections": Batch.collection_names(),
        "profiles": Profile.objects.select_related("rule", "overlay_set", "template"),
    }
    return page(request, "imports/upload.html", _("Upload a file"), context, crumbs())


@needs("imports.load_catalog")
def load(request: HttpRequest) -> HttpResponse:
    form = LoadForm(request.POST, request.FILES) if request.method == "POST" else LoadForm()
    if form.is_valid():
        encoding = form.cleaned_data["encoding"]
        try:
            with bundled(form.cleaned_data["file"]) as (file, name):
                job = receiving.receive_catalog(file, name, user=request.user, encoding=encoding)
        except UnreadableFile as error:
            form.add_error("file", str(error))
        else:
            jobs.enqueue(job)
            return redirect(job.own_batch)
    return page(request, "imports/load.html", _("Load your catalogue"), {"form": form}, crumbs())
