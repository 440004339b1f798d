"""Sending the library system's export, and saying where the system keeps its numbers."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from catalog.models import LibrarySystem, SystemRecord
from core.ui.screens import Form, needs, page, require
from ils import numbers
from ils.refresh import exports
from imports import jobs
from imports.intake.bundling import bundled
from imports.intake.forms import LoadForm
from imports.models import Batch
from imports.refusal import Refusal
from records.reading import UnreadableFile
from records.selector import SelectorError
from records.system.numbering import PRESETS, system_name

CLASHES_SHOWN = 200


class RefreshForm(LoadForm):
    complete = forms.BooleanField(
        label=gettext_lazy(
            "This is the whole catalogue: remove the numbered records that it lacks"
        ),
        required=False,
    )


class SystemForm(Form):
    preset = forms.ChoiceField(
        label=gettext_lazy("Library system"),
        choices=[*PRESETS.items(), ("", gettext_lazy("Another"))],
        required=False,
    )
    selector = forms.CharField(
        label=gettext_lazy("For another system: where its record number is"),
        required=False,
        max_length=20,
        help_text=gettext_lazy("A control field or one subfield, such as 001, 907$a or 003@$0."),
    )

    def clean_selector(self) -> str:
        try:
            return system_name(self.cleaned_data.get("preset") or self.cleaned_data["selector"])
        except SelectorError as error:
            raise forms.ValidationError(str(error)) from error


@needs("imports.load_catalog")
def refresh(request: HttpRequest) -> HttpResponse:
    form = RefreshForm(request.POST, request.FILES) if request.method == "POST" else RefreshForm()
    if form.is_valid():
        chosen = {name: form.cleaned_data[name] for name in ("complete", "encoding")}
        try:
            with bundled(form.cleaned_data["file"]) as (file, name):
                job = exports.receive(file, name, user=request.user, **chosen)
        except (UnreadableFile, Refusal) as error:
            form.add_error("file", str(error))
        else:
            jobs.enqueue(job)
            return redirect(job.own_batch)
    context = {"form": form, "system": LibrarySystem.current()}
    return page(request, "ils/refresh.html", _("Refresh from an export"), context)


@require_POST
@needs("imports.load_catalog")
def removals(request: HttpRequest, batch_id: int) -> HttpResponse:
    """The answer to a complete refresh that asks before removing."""
    batch = get_object_or_404(Batch, pk=batch_id)
    try:
        if "keep" in request.POST:
            jobs.enqueue(exports.decline_removals(batch))
        else:
            count = request.POST.get("count", "")
            jobs.enqueue(exports.allow_removals(batch, int(count) if count.isdecimal() else 0))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(batch)


@needs("ils.view_download")
def system(request: HttpRequest) -> HttpResponse:
    current = LibrarySystem.current()
    preset = current.name in PRESETS
    form = SystemForm(initial={"preset" if preset else "selector": current.name})
    form.initial.setdefault("preset", "")
    if request.method == "POST":
        require(request, "ils.choose_system")
        form = SystemForm(request.POST)
        if form.is_valid():
            numbers.choose(form.cleaned_data["selector"])
            messages.success(request, _("Saved. The numbers have been read from that place."))
            return redirect("admin:ils_system")
    clashes = numbers.clashes()
    context = {
        "form": form,
        "system": current,
        "places": numbers.places(current),
        "numbered": SystemRecord.objects.numbered().count(),
        "clashes": clashes[:CLASHES_SHOWN],
        "clash_count": len(clashes),
    }
    return page(request, "ils/system.html", _("Record numbers"), context)
