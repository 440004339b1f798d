"""A feed's address, secret and host key, for administrators."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from core.ui.screens import Form, needs, page
from feeds.fetching import sources
from feeds.models import Feed
from feeds.views.feeds import crumbs
from imports.refusal import Refusal

LONGEST_KEY = 20_000


class SourceForm(Form):
    address = forms.CharField(
        label=_("Address"),
        max_length=2000,
        widget=forms.TextInput({"autocomplete": "off"}),
        help_text=_(
            "sftp://HOST/FOLDER, likewise ftps:// or ftp://, the https:// address of one file, "
            "or the name of a folder under DOVETAIL_FEED_ROOT."
        ),
    )
    folders = forms.CharField(
        label=_("Folders within it"),
        required=False,
        max_length=2000,
        help_text=_("Empty reads the address itself. For OCLC: new, updates, deletes"),
    )
    username = forms.CharField(label=_("Username"), required=False, max_length=200)
    secret = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        max_length=2000,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Never shown again. Leave it empty to keep it, unless the address changes."),
    )
    key = forms.FileField(label=_("Or a private key, for SFTP"), required=False)
    forget_secret = forms.BooleanField(label=_("Forget the stored secret"), required=False)
    insecure = forms.BooleanField(
        label=_("Allow plain FTP or HTTP, which others on the network can read"), required=False
    )

    def clean_key(self) -> str:
        upload = self.cleaned_data["key"]
        text: str = upload.read(LONGEST_KEY).decode(errors="replace") if upload else ""
        if upload and "PRIVATE KEY-----" not in text:
            raise ValidationError(_("That is not a private key in OpenSSH or PEM form."))
        return text

    def source(self) -> sources.Source:
        given = dict(self.cleaned_data)
        given["secret"] = given.pop("key") or given["secret"]
        return sources.Source(**given)


@sensitive_post_parameters("secret", "address")
@needs("feeds.set_feed_source")
def edit(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    initial = {name: getattr(feed, name) for name in ("address", "folders", "username", "insecure")}
    form = SourceForm(request.POST or None, request.FILES or None, initial=initial)
    if not feed.encrypted_secret:
        del form.fields["forget_secret"]
    if form.is_valid():
        try:
            sources.set_source(feed, form.source())
        except ValidationError as error:
            form.add_error(None, error)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            return _tested(request, feed)
    context = {"feed": feed, "form": form}
    return page(request, "feeds/feed_source.html", _("Address"), context, crumbs(feed))


@require_POST
@needs("feeds.set_feed_source")
def confirm_host_key(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    try:
        sources.confirm_host_key(feed, request.POST.get("fingerprint", ""))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(feed)
    return _tested(request, feed)


def _tested(request: HttpRequest, feed: Feed) -> HttpResponse:
    worked, sentence = sources.test(feed)
    if worked:
        messages.success(request, sentence)
    elif not feed.offered_key:
        messages.error(request, sentence)
    return redirect(feed)
