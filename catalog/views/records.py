"""A catalogue record's pages: its fields and history, editing, restoring, locking, download."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog import restoring
from catalog.history import ChangedSinceError, History, save, set_lock, surviving_batches
from catalog.models import CatalogRecord, Index, SystemRecord
from catalog.writer import Cause
from core.ui.downloading import records_response
from core.ui.screens import Crumb, needs, page
from records import writing
from records.messages import Message
from records.summary import summarise
from records.text import TextError, from_text, to_text

VERSIONS_PER_PAGE = 10


class SeenForm(forms.Form):
    """Carries the digest of the record that the person saw; none if it had been removed."""

    digest = forms.IntegerField(required=False, widget=forms.HiddenInput)

    @property
    def seen(self) -> int | None:
        self.is_valid()
        return self.cleaned_data.get("digest")


class RestoreForm(SeenForm):
    """Also carries the digest of the text that the page showed as the result."""

    shown = forms.IntegerField(required=False, widget=forms.HiddenInput)


@needs("catalog.view_catalogrecord")
def record(request: HttpRequest, record_id: int) -> HttpResponse:
    history = _history(record_id)
    held = history.latest
    indexes = Index.objects.definitions().of_type(held.record_type) if history.stored else []
    versions = Paginator(history.versions, VERSIONS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "history": history,
        "stored": history.stored,
        "link": SystemRecord.objects.filter(pk=record_id).first(),
        "notices": restoring.whereabouts(history),
        "record": held,
        "summary": summarise(held),
        "keys": [(index, keys) for index in indexes if (keys := index.keys(held))],
        "page": versions,
        "batches": surviving_batches(versions),
        "formats": {
            name: each.label
            for name, each in writing.FORMATS.items()
            if held.flavour in each.flavours
        },
    }
    return page(request, "catalog/record.html", _title(history), context, _crumbs(history)[:1])


@needs("catalog.change_catalogrecord")
def edit(request: HttpRequest, record_id: int) -> HttpResponse:
    history = _history(record_id)
    if request.method != "POST":
        if not history.stored:
            messages.warning(request, _("This record has been removed. Restore it to edit it."))
            return _back(record_id)
        form = SeenForm(initial={"digest": history.digest})
        return _editor(request, history, form, to_text(history.latest))
    form, text = SeenForm(request.POST), request.POST.get("text", "")
    try:
        typed = from_text(text, history.latest.flavour)
        changed = save(
            record_id, typed, form.seen, Cause(request.user.get_username(), Message("Edited"))
        )
    except TextError as error:
        return _editor(request, history, form, text, status=400, error=str(error))
    except ChangedSinceError:
        history = _history(record_id)
        seen = history.text_with(form.seen)
        return _editor(request, history, form, text, status=409, stale=True, seen=seen)
    if changed:
        messages.success(request, _("The record is saved. Its history keeps the earlier version."))
    else:
        messages.info(request, _("Nothing was changed, so there is no new version."))
    return _back(record_id)


def _editor(
    request: HttpRequest,
    history: History,
    form: SeenForm,
    text: str,
    status: int = 200,
    **trouble: object,
) -> HttpResponse:
    context = {"history": history, "form": form, "text": text, **trouble}
    return page(request, "catalog/record_edit.html", _("Edit"), context, _crumbs(history), status)


@needs("catalog.change_catalogrecord")
def restore(request: HttpRequest, record_id: int, version_id: int) -> HttpResponse:
    history = _history(record_id)
    version = next((each for each in history.versions if each.change.pk == version_id), None)
    if version is None or version.after is None:
        raise Http404
    stale, status = False, 200
    if request.method == "POST":
        sent, person = RestoreForm(request.POST), request.user.get_username()
        try:
            changed = restoring.restore(version, sent.seen, sent.cleaned_data.get("shown"), person)
        except (ChangedSinceError, restoring.BlockedError) as error:
            history, stale, status = _history(record_id), isinstance(error, ChangedSinceError), 409
        else:
            done = _("Version %(number)s is restored.")
            needless = _("The record is already the same as version %(number)s.")
            messages.success(request, (done if changed else needless) % {"number": version.number})
            return _back(record_id)
    result = restoring.Restoration.of(history, version.after)
    form = RestoreForm(initial={"digest": history.digest, "shown": result.record.digest})
    context = {"history": history, "version": version, "form": form, "stale": stale}
    context |= {"restored": result.record, "notices": result.notices, "blocked": result.blocked}
    template = "catalog/record_restore.html"
    return page(request, template, _("Restore"), context, _crumbs(history), status)


@require_POST
@needs("catalog.change_catalogrecord")
def lock(request: HttpRequest, record_id: int, locked: bool = True) -> HttpResponse:
    if not set_lock(record_id, locked):
        _history(record_id)
        messages.warning(request, _("This record has been removed. Restore it first."))
    elif locked:
        messages.success(request, _("The record is locked against overlay."))
    else:
        messages.success(request, _("The record is unlocked."))
    return _back(record_id)


def unlock(request: HttpRequest, record_id: int) -> HttpResponse:
    response: HttpResponse = lock(request, record_id, locked=False)
    return response


@needs("catalog.view_catalogrecord")
def download(request: HttpRequest, record_id: int, format: str) -> HttpResponseBase:
    stored = get_object_or_404(CatalogRecord, pk=record_id)
    back = stored.get_absolute_url()
    return records_response(request, [stored.record], f"record-{record_id}", back, format)


def _history(record_id: int) -> History:
    if history := History.of(record_id):
        return history
    raise Http404


def _title(history: History) -> str:
    return summarise(history.latest).title or _("[No title]")


def _address(record_id: int) -> str:
    return reverse("admin:catalog_catalogrecord_change", args=[record_id])


def _back(record_id: int) -> HttpResponse:
    return redirect(_address(record_id))


def _crumbs(history: History) -> list[Crumb]:
    return [
        (_("Catalogue"), reverse("admin:catalog_catalogrecord_changelist")),
        (_title(history), _address(history.record_id)),
    ]
