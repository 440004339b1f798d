"""The search page, which is also the catalogue's list."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.models import CatalogRecord, Index
from catalog.search import marking, pasted
from catalog.search.ccl import QueryError
from catalog.search.results import RELEVANCE, SORTS
from catalog.streaming import stream
from core.ui.downloading import records_response
from core.ui.screens import needs, page
from records import writing

PER_PAGE = 25
EXAMPLES = (
    ("dickens expectations", gettext_lazy("Words anywhere in the record")),
    ('author="jane austen"', gettext_lazy("A phrase, in one index")),
    ("ti=time machine and au=wells", gettext_lazy("Combine with and, or, not and brackets")),
    ("su=fiction and year=2010-2015", gettext_lazy("A range of years; year >= 2000 works too")),
    ("ti=advent*", gettext_lazy("The beginning of a word")),
    ("ti=origin %2 species", gettext_lazy("Within two words; !2 also keeps the order")),
    ("ti,ext=dracula", gettext_lazy("The whole title and nothing more")),
)


@needs("catalog.view_catalogrecord")
def search(request: HttpRequest) -> HttpResponse:
    query, sort = request.GET.get("q", "").strip(), request.GET.get("sort", "")
    sort = sort if sort in SORTS else RELEVANCE
    context: dict[str, Any] = {"query": query, "sort": sort, "sorts": SORTS, "examples": EXAMPLES}
    context["indexes"] = Index.objects.filter(record_type="biblio").exclude(kind="derived")
    try:
        context |= _hits(request, query, sort) if query else _newest()
    except QueryError as error:
        parts = (
            query[: error.position],
            query[error.position :][:1] or " ",
            query[error.position + 1 :],
        )
        context |= {"error": error, "around": parts}
    return page(request, "catalog/search.html", _("Catalogue"), context)


def _hits(request: HttpRequest, query: str, sort: str) -> dict[str, Any]:
    results, note = pasted.search(query, sort)
    listed: Any = Paginator(results, PER_PAGE).get_page(request.GET.get("page"))
    hits = [marking.hit(stored, results.sought) for stored in listed]
    flavours = {each.stored.flavour for each in hits}
    formats = {name: f for name, f in writing.FORMATS.items() if flavours & set(f.flavours)}
    return {
        "page": listed,
        "hits": hits,
        "formats": formats,
        "incomplete": results.incomplete,
        "note": note,
    }


def _newest() -> dict[str, Any]:
    return {"hits": [marking.hit(each, ()) for each in CatalogRecord.objects.order_by("-id")[:10]]}


@needs("catalog.view_catalogrecord")
def export(request: HttpRequest) -> HttpResponseBase:
    query = request.GET.get("q", "")
    back = f"{reverse('admin:catalog_catalogrecord_changelist')}?{urlencode({'q': query})}"
    try:
        found = pasted.search(query).results.records()
    except QueryError:
        return redirect(back)
    return records_response(request, (record for _id, record in stream(found)), "search", back)
