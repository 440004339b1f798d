"""The new version of a shipped rule that an upgrade left alone: comparing it and taking it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from catalog.models import Index
from core.ui.screens import needs, page, require
from matching.models import Matcher, RuleConflict
from matching.rules import shipped, wording
from matching.rules.rule import RuleError
from matching.views.editing import crumbs


@needs("matching.view_matcher")
def new_version(request: HttpRequest, matcher_id: int) -> HttpResponse:
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    if request.method == "POST":
        require(request, "matching.change_matcher")
    version = shipped.new_version(matcher)
    if version is None:
        messages.info(request, _("There is no new version of %s.") % matcher.code)
        return redirect(matcher)
    if request.method == "POST":
        return _take(request, matcher, version)
    own_changes = wording.compared(version.previous, matcher.rule)
    context = {
        "matcher": matcher,
        "version": version,
        "words": wording.in_words(version.rule, Index.objects.definitions()),
        "lines": wording.compared(matcher.rule, version.rule),
        "own_changes": [(change, line) for change, line in own_changes if change != "same"],
    }
    return page(request, "matching/new_version.html", _("New version"), context, crumbs(matcher))


def _take(request: HttpRequest, matcher: Matcher, version: shipped.NewVersion) -> HttpResponse:
    stale = _("Not taken: the rule has changed since this page was shown. Compare them again.")
    shown = request.POST.get("revision"), request.POST.get("version")
    try:
        if shown != (str(matcher.revision), version.digest):
            raise RuleError(stale)
        shipped.take(matcher, version, request.user.get_username(), based_on=matcher.revision)
    except RuleError as error:
        messages.error(request, stale if isinstance(error, RuleConflict) else str(error))
        return redirect("admin:matching_matcher_new_version", matcher.pk)
    messages.success(
        request,
        _("Saved the new version of %(code)s as revision %(number)d.")
        % {"code": matcher.code, "number": matcher.revision},
    )
    return redirect(matcher)
