"""Starting, watching and stopping a sync, from any page that shows `{% sync_status %}`."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.jobs import runner
from core.ui.screens import needs, page
from ils.connection import status, syncing, turns
from imports.refusal import Refusal


class RemovalsForm(forms.Form):
    allowed = forms.IntegerField(required=False, min_value=0, max_value=2**31)


@require_POST
@needs("ils.sync_system")
def sync(request: HttpRequest) -> HttpResponse:
    if "stop" not in request.POST:
        _start(request)
    elif (job := turns.under_way()) and job.kind == turns.SYNC:
        runner.cancel(job)
    return redirect(_origin(request))


@needs("ils.sync_system")
def complete_sync(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        form = RemovalsForm(request.POST)
        allowed = form.cleaned_data["allowed"] if form.is_valid() else None
        _start(request, complete=True, allowed=allowed)
    elif standing := status.current():
        context = {"status": standing, "origin": _origin(request)}
        return page(request, "ils/complete_sync.html", _("Complete sync"), context)
    return redirect(_origin(request))


@needs("imports.view_batch")
def progress(request: HttpRequest) -> HttpResponse:
    job = turns.under_way()
    if job is None or job.kind != turns.SYNC:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "ils/_sync_progress.html", {"job": job})


def _start(request: HttpRequest, complete: bool = False, allowed: int | None = None) -> None:
    try:
        runner.enqueue(syncing.start(request.user.get_username(), complete, allowed=allowed))
    except Refusal as refusal:
        messages.error(request, str(refusal))


def _origin(request: HttpRequest) -> str:
    address = request.POST.get("next") or request.GET.get("next") or ""
    local = address.startswith("/") and address.isprintable()
    if local and url_has_allowed_host_and_scheme(address, allowed_hosts=None):
        return address
    return reverse("admin:index")
