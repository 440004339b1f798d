"""The Connection page, for administrators."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from core.ui.screens import Form, needs, page
from ils.connection import connecting
from ils.models import Connection
from imports.refusal import Refusal

OVERVIEW = "admin:ils_connection_changelist"
TITLE = _("Connection")


class ConnectionForm(Form):
    kind = forms.ChoiceField(label=_("Library system"), choices=Connection.Kind.choices)
    url = forms.CharField(
        label=_("Address"),
        max_length=2000,
        widget=forms.TextInput({"autocomplete": "off"}),
        help_text=_("For Koha, the staff site: https://staff.example.org. Otherwise, the feed."),
    )
    client_id = forms.CharField(
        label=_("Client ID"),
        required=False,
        help_text=_("In Koha, open a staff account and choose More, then Manage API keys."),
    )
    secret = forms.CharField(
        label=_("Secret"),
        required=False,
        max_length=2000,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Never shown again. Leave it empty to keep it, unless the address changes."),
    )
    oai_prefix = forms.CharField(
        label=_("Metadata prefix"),
        required=False,
        help_text=_("Empty tries marc21, then marcxml. For FOLIO's items: marc21_withholdings."),
    )
    oai_set = forms.CharField(
        label=_("Set"), required=False, help_text=_("Alma needs one. Otherwise leave it empty.")
    )
    sync_minutes = forms.TypedChoiceField(
        label=_("Sync"),
        choices=Connection.Interval.choices,
        coerce=int,
        initial=Connection.Interval.HOUR,
    )
    insecure = forms.BooleanField(
        label=_("Allow plain HTTP, which others on the network can read"), required=False
    )


@sensitive_post_parameters("secret", "url")
@needs("ils.change_connection")
def overview(request: HttpRequest) -> HttpResponse:
    connection = Connection.current()
    form = ConnectionForm(request.POST or None, initial=_initial(connection))
    if form.is_valid():
        try:
            warnings = connecting.connect(connecting.Details(**form.cleaned_data))
        except Refusal as refusal:
            form.add_error(getattr(refusal, "name", None), str(refusal))
        else:
            for warning in warnings:
                messages.warning(request, warning)
            connecting.test()
            return redirect(OVERVIEW)
    return page(request, "ils/connection.html", TITLE, {"connection": connection, "form": form})


@require_POST
@needs("ils.change_connection")
def test(request: HttpRequest) -> HttpResponse:
    try:
        connecting.test()
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(OVERVIEW)


@require_POST
@needs("ils.change_connection")
def confirm_feed(request: HttpRequest) -> HttpResponse:
    try:
        connecting.confirm_feed(request.user.get_username(), complete="complete" in request.POST)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(OVERVIEW)


@needs("ils.change_connection")
def disconnect(request: HttpRequest) -> HttpResponse:
    connection = Connection.current()
    if connection and request.method == "POST":
        try:
            connecting.disconnect()
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, _("Disconnected from %s.") % connection)
    elif connection:
        context, crumbs = {"connection": connection}, [(TITLE, reverse(OVERVIEW))]
        return page(request, "ils/disconnect.html", _("Disconnect"), context, crumbs)
    return redirect(OVERVIEW)


def _initial(connection: Connection | None) -> dict[str, Any]:
    if connection is None:
        return {}
    plain = ConnectionForm.base_fields.keys() - {"url", "secret"}
    return {"url": connection.address} | {name: getattr(connection, name) for name in plain}
