"""The collections, and one collection's titles, files and overlap."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from core.ui.screens import needs, page
from feeds.collections import finding, overview
from feeds.models import Collection
from imports import jobs
from imports.refusal import Refusal
from matching.rules.rule import RuleError

PER_PAGE = 50
FILES_SHOWN = 12


@needs("feeds.view_collection")
def listing(request: HttpRequest) -> HttpResponse:
    if name := request.GET.get("name"):
        return redirect(get_object_or_404(Collection, name=name))
    counted = Collection.objects.annotate(titles=Count("members")).order_by("name")
    rows = [(each, each.batches.first()) for each in counted]
    return page(request, "feeds/collections.html", _("Collections"), {"rows": rows})


@needs("feeds.view_collection")
def collection(request: HttpRequest, collection_id: int) -> HttpResponse:
    shown = get_object_or_404(Collection, pk=collection_id)
    only_here, words = "only" in request.GET, request.GET.get("q", "").strip()
    members = overview.titles(shown, only_here=only_here)
    members = overview.matching(members, words) if words else members
    listed = Paginator(members.order_by("record_id", "id"), PER_PAGE).get_page(
        request.GET.get("page")
    )
    now = {n: found[0] for n, found in finding.present({m.record_id for m in listed}).items()}
    held = CatalogRecord.objects.defer("data").in_bulk(now.values())
    names = dict(Collection.objects.exclude(pk=shown.pk).values_list("id", "name"))
    sharing = finding.members_of(set(held))
    rows = []
    for member in listed:
        record_id = now.get(member.record_id, 0)
        others = {names.get(each.collection_id, "") for each in sharing.get(record_id, ())}
        rows.append((member, held.get(record_id), sorted(others - {""})))
    context = {
        "collection": shown,
        "overlap": overview.overlap(shown),
        "files": shown.batches.prefetch_related("jobs")[:FILES_SHOWN],
        "page": listed,
        "rows": rows,
        "only_here": only_here,
        "words": words,
    }
    crumbs = [(_("Collections"), reverse("admin:feeds_collection_changelist"))]
    return page(request, "feeds/collection.html", shown, context, crumbs)


@require_POST
@needs("feeds.change_collection")
def withdraw(request: HttpRequest, collection_id: int) -> HttpResponse:
    shown = get_object_or_404(Collection, pk=collection_id)
    try:
        job = overview.withdraw_whole(shown, request.user.get_username())
    except (Refusal, RuleError) as refusal:
        messages.error(request, str(refusal))
        return redirect(shown)
    jobs.enqueue(job)
    return redirect(job.own_batch)
