"""Every page in a pseudo-language, to find the English that is left."""

import re
from collections import defaultdict
from urllib.parse import parse_qsl, urljoin, urlsplit

import pytest
from django.db import transaction
from django.urls import Resolver404, resolve
from lxml import html

from catalog.models import Index, RecordVersion
from feeds.models import Collection, Feed
from imports.models import Batch
from matching.models import Matcher
from tests.ils.koha.conftest import server  # noqa: F401
from tests.languages import pseudo
from tests.languages.library import Library
from tests.security.conftest import no_contexts  # noqa: F401
from tests.security.site import Who, table

FOR_PROGRAMS = ("api/v1/", "api/lookup", "cgi-bin/", "healthz")
PAGES = [
    route
    for route, rights in table().items()
    if rights.get("GET", Who.nobody) < Who.nobody and not route.startswith(FOR_PROGRAMS)
]
SAME_WORDS = {"o", "sort", "page", "next", "_changelist_filters"}
SEARCHES = ("salt", "titel=salt", "(salt", "year=salt", "isbn=1", "?")


@pytest.fixture
def library(db, server, settings, tmp_path):  # noqa: F811
    settings.DOVETAIL_FEED_ROOT = str(tmp_path)
    return Library(server, tmp_path / "feed")


def addresses(library):
    """Every route, and then again for each thing that may look different there."""
    yield from map(library.address, PAGES)
    for route in PAGES:
        for name, model in (("feed_id", Feed), ("collection_id", Collection)):
            if f"<{name}>" in route:
                yield from (library.address(route, **{name: e.pk}) for e in model.objects.all())
    for code in ("STANDARD", "ISBN"):
        rule = Matcher.by_code(code).pk
        yield library.address("matching/matcher/<matcher_id>/", matcher_id=rule)
    yield f"{library.merged.get_absolute_url()}groups/1/undo/"
    seen = set()
    for batch in Batch.objects.all():
        yield batch.get_absolute_url()
        for row in batch.records.order_by("position"):
            notes = [getattr(each, "code", each) for each in row.warnings.splitlines()]
            look = (batch.kind, row.outcome, row.reason, row.status, *batch.flavours, *notes)
            if look not in seen:
                seen.add(look)
                yield f"{batch.get_absolute_url()}records/{row.position}/"
    for version in RecordVersion.objects.all():
        if (look := (version.action, getattr(version.note, "code", ""))) not in seen:
            seen.add(look)
            yield f"/catalog/catalogrecord/{version.record_id}/"
    yield from (f"/catalog/catalogrecord/?q={query}" for query in SEARCHES)
    yield "/no/such/page"


def kind_of(address):
    """Links of one kind lead to pages that read alike, except that every batch is its own kind."""
    parts = urlsplit(address)
    try:
        match = resolve(parts.path)
    except Resolver404:
        return None
    is_file = "/download" in match.route.removeprefix("ils/download")
    if parts.netloc or is_file or match.route.startswith(FOR_PROGRAMS):
        return None
    steps = match.kwargs.get("batch_id") if re.search("(approve|undo)/$", parts.path) else None
    return match.route, steps, *sorted(dict(parse_qsl(parts.query)).keys() - SAME_WORDS)


def is_page(response):
    return response.get("Content-Type", "").startswith("text/html") and response.content.strip()


def sent_wrongly(client, address, tree):
    """The page's first form that has something to fill in: empty, and then full of nonsense."""
    boxes = ".//input[@type='text' or @type='number' or @type='password']/@name|.//textarea/@name"
    for form in tree.xpath(f"//form[@method='post'][{boxes}|.//input[@type='file']]")[:1]:
        for value in ("", "?? 1"):
            data = dict(form.form_values()) | dict.fromkeys(form.xpath(boxes), value)
            with transaction.atomic():
                yield client.post(urljoin(address, form.action or ""), data, follow=True)
                transaction.set_rollback(True)


def walk(client, starts):
    """Each page, then one link of every kind that the pages have, with each form's errors."""
    queue, posted = list(dict.fromkeys(starts)), set()
    kinds = set(map(kind_of, queue)) | {None}
    for address in queue:
        response = client.get(address)
        assert response.status_code < 500, address
        if not is_page(response):
            continue
        yield address, response.text
        tree = html.fromstring(response.text)
        for link in tree.xpath("//a/@href|//@hx-get"):
            if (kind := kind_of(link := urljoin(address, link))) not in kinds:
                kinds.add(kind)
                queue.append(link)
        if (route := (kind_of(address) or [None])[0]) not in posted:
            posted.add(route)
            for answer in filter(is_page, sent_wrongly(client, address, tree)):
                yield f"POST {address}", answer.text


@pytest.mark.usefixtures("no_contexts", "pseudo_language")
def test_no_page_has_english_left(library, administrator, administrator_client, client, settings):
    library.give_token(administrator)
    for each in (client, administrator_client):
        each.cookies[settings.LANGUAGE_COOKIE_NAME] = pseudo.CODE
    codes = [name for index in Index.objects.all() for name in index.names]
    reader = pseudo.Reader(library.data(), pseudo.NAMES, codes)

    pages = [*walk(client, ["/login/"]), *walk(administrator_client, addresses(library))]
    left = defaultdict(list)
    for address, page in pages:
        if address.startswith("/manual/"):  # its title is the manual's, and cannot be marked
            page = re.sub("<title>.*?</title>", "", page, flags=re.DOTALL)  # noqa: PLW2901
        for text in (*reader.english_on(page), *pseudo.localised_figures(page)):
            left[text].append(address)

    assert len(pages) > len(PAGES)
    report = sorted(f"{on[0]} ({len(on)} in all): {text[:160]}" for text, on in left.items())
    if report:
        pytest.fail("\n".join(["Not translated:", *report]), pytrace=False)
