"""A rule's revisions: seeing, comparing and restoring them."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import Index
from core.ui.screens import needs, page
from matching.models import Matcher, RuleRevision
from matching.rules import wording
from matching.rules.rule import RuleError
from matching.views.editing import crumbs
from records.messages import Message


@needs("matching.view_matcher")
def history(request: HttpRequest, matcher_id: int) -> HttpResponse:
    """`?revision=` is the one shown, and `?against=` the one it is compared with."""
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    revisions = {str(each.number): each for each in matcher.revisions.order_by("-number")}
    shown = revisions.get(request.GET.get("revision", "")) or revisions[str(matcher.revision)]
    against = revisions.get(request.GET.get("against", str(shown.number - 1)), shown)
    context = {
        "matcher": matcher,
        "revisions": revisions.values(),
        "shown": shown,
        "against": against,
        "words": wording.in_words(shown.rule, Index.objects.definitions()),
        "lines": wording.compared(against.rule, shown.rule),
    }
    return page(request, "matching/history.html", _("History"), context, crumbs(matcher))


@require_POST
@needs("matching.change_matcher")
def restore(request: HttpRequest, matcher_id: int, number: int) -> HttpResponse:
    revision = get_object_or_404(RuleRevision, matcher_id=matcher_id, number=number)
    note = Message("Restored revision %(number)d", number=number)
    try:
        revision.matcher.become(revision.rule).store(request.user.get_username(), note)
    except RuleError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"{note}.")
    return redirect("admin:matching_matcher_history", matcher_id)
