"""Adding, changing and deleting a feed."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _

from core.ui.screens import needs, page
from feeds.fetching import configuring
from feeds.models import Collection, Feed
from feeds.views.feeds import OVERVIEW, crumbs
from imports.refusal import Refusal


class FeedForm(forms.ModelForm):  # type: ignore[type-arg]
    collection = forms.CharField(
        label=_("Collection"),
        max_length=100,
        widget=forms.TextInput({"list": "collections", "autocomplete": "off"}),
        help_text=_("The vendor's set that the files belong to. It is made on first use."),
    )

    class Meta:
        model = Feed
        fields = Feed.SETTINGS
        help_texts = {
            "profile": _("Its matching rule, template and overlay set. With none, the defaults."),
            "quiet_days": _("The digest says so if no file comes for this long. 0 is never."),
            "recipients": _("Email addresses, separated by commas. At most one message a day."),
            "delete_files": _("Every title in them is withdrawn."),
            "complete_files": _("Titles that they lack are withdrawn."),
            "send_on": _("Nothing is ever deleted in Koha this way."),
        }


@needs("feeds.add_feed")
def add(request: HttpRequest) -> HttpResponse:
    name = request.GET.get("collection", "")
    initial = {"collection": name, "name": name, "new_files": "*.mrc"}
    return _form(request, FeedForm(request.POST or None, initial=initial), _("Add a feed"))


@needs("feeds.change_feed")
def edit(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    initial = {"collection": feed.collection.name}
    form = FeedForm(request.POST or None, instance=Feed.objects.get(pk=feed_id), initial=initial)
    return _form(request, form, _("Settings"), feed)


def _form(request: HttpRequest, form: FeedForm, title: object, *stored: Feed) -> HttpResponse:
    if form.is_valid():
        try:
            feed = configuring.save(form.instance, form.cleaned_data["collection"])
        except ValidationError as error:
            form.add_error(None, error)
        else:
            if not feed.address and request.user.has_perm("feeds.set_feed_source"):
                return redirect("admin:feeds_feed_source", feed.pk)
            return redirect(feed)
    groups = (
        ("name", "collection", "profile", "every_hours", "recipients", "quiet_days"),
        Feed.PATTERNS,
        ("self_approve", "send_on"),
        Feed.LIMITS,
    )
    general, patterns, switches, limits = ([form[name] for name in each] for each in groups)
    context = {
        "form": form,
        "general": general,
        "patterns": patterns,
        "switches": switches,
        "limits": limits,
        "feed": stored[0] if stored else None,
        "collections": Collection.objects.all(),
    }
    return page(request, "feeds/feed_settings.html", title, context, crumbs(*stored))


@needs("feeds.delete_feed")
def delete(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    if request.method != "POST":
        return page(request, "feeds/feed_delete.html", _("Delete"), {"feed": feed}, crumbs(feed))
    try:
        configuring.delete(feed)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(feed)
    messages.success(request, _("Deleted the feed “%s”.") % feed)
    return redirect(OVERVIEW)
