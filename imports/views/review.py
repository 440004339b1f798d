"""One staged record: why it came out as it did and what would change. Then the queue's end."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.search import type_ahead
from core.ui.screens import Crumb, needs, page
from imports.models import Batch, StagedRecord
from imports.review import editing
from imports.review.filtering import FilterForm
from imports.review.queue import Queue, waiting
from imports.views.candidates import beside
from imports.views.navigation import crumbs
from imports.views.preview import preview


def staged_at(batch_id: int, position: int) -> StagedRecord:
    rows = StagedRecord.objects.select_related("batch")
    return get_object_or_404(rows, batch_id=batch_id, position=position)


def address(batch: Batch, position: int | None, shown: FilterForm) -> str:
    """Of a record's page under the filter. Empty for no record."""
    if position is None:
        return ""
    return f"{reverse('admin:imports_batch_record', args=[batch.pk, position])}?{shown.query}"


def _trail(batch: Batch, shown: FilterForm) -> list[Crumb]:
    return [*crumbs(), (batch, f"{batch.get_absolute_url()}?{shown.query}")]


@needs("imports.view_batch")
def record(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    """`?target=` previews the overlay of any catalogue record; `?target=new`, adding it."""
    staged = staged_at(batch_id, position)
    batch, shown = staged.batch, FilterForm(request.GET)
    queue = Queue(batch, shown)
    place = queue.place(position)
    context = preview(request, staged)
    context |= beside(staged, context.get("target"), context.get("comparison")) | {
        "query": shown.query,
        "place": place,
        "left": queue.remaining.undecided if batch.source.reviews_rows else [],
        "previous": address(batch, place.previous, shown),
        "next": address(batch, place.next, shown),
        "salvage": "" if staged.readable else editing.as_text(staged),
    }
    title = _("Record %(position)d") % {"position": position}
    return page(request, "imports/record.html", title, context, _trail(batch, shown))


@require_POST
@needs("imports.view_batch")
def comparison(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    """The table again, as the ticked boxes would make it. Nothing is stored."""
    context = preview(request, staged_at(batch_id, position))
    context["query"] = FilterForm(request.GET).query
    return render(request, "imports/review/_comparison.html", context)


@needs("imports.view_batch")
def find_target(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = staged_at(batch_id, position)
    text = request.GET.get("find", "")
    context = {"staged": staged, "text": text, "query": FilterForm(request.GET).query}
    return render(
        request, "imports/review/_found.html", context | {"found": type_ahead.quick(text)}
    )


@needs("imports.view_batch")
def reviewed(request: HttpRequest, batch_id: int) -> HttpResponse:
    """The end of the queue: what was passed over, what waits elsewhere, and what comes next."""
    batch, shown = get_object_or_404(Batch, pk=batch_id), FilterForm(request.GET)
    left = Queue(batch, shown).left
    everywhere = FilterForm({"show": "waiting"})
    others = waiting(batch).order_by("position").values_list("position", flat=True)
    context = {
        "batch": batch,
        "query": shown.query,
        "left": len(left),
        "waiting": others.count(),
        "resume": address(batch, left[0], shown)
        if left
        else address(batch, others.first(), everywhere),
        "importable": batch.source.reviews_rows and batch.records.filter(status="").exists(),
    }
    title = _("End of the list")
    return page(request, "imports/review/end.html", title, context, _trail(batch, shown))
