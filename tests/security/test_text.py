"""What files and people say stays text, wherever it is shown."""

import csv
import io
import logging
import re
from base64 import b64decode

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import transaction
from django.utils.module_loading import import_string
from lxml import html

from tests.builders import book, isbn
from tests.security.site import LINES, MARKUP, Who, table

PARAMETERS = (
    *("q", "find", "page", "sort", "show", "target", "keeper", "ticked", "copy", "profile"),
    *("pairs", "revision", "against", "outcome", "text", "words", "next", "isbn", "rule", "state"),
)
PAGES = [
    route
    for route, rights in table().items()
    if rights.get("GET", Who.nobody) < Who.nobody and route != "healthz"
]


def escapes(response):
    """The ways in which hostile text in this response has become more than text."""
    if response.status_code >= 500:
        yield f"gave {response.status_code}"
    if not response.get("Content-Type", "").startswith("text/html") or not response.content.strip():
        return
    if found := re.search(r".{0,60}(<xss|forged: 31337)", response.text):
        yield found[0]
    for element in html.fromstring(response.text).iter("*"):
        for name, value in element.attrib.items():
            runs = name.startswith(("on", "x-", "@", "hx-on")) or value.startswith("javascript:")
            if "xss" in name or (runs and "xss" in value):
                yield f"<{element.tag} {name}={value[:80]}>"


def assert_all_text(responses):
    faults = [f"{place}: {each}" for place, response in responses for each in escapes(response)]
    assert not faults, "\n".join(faults)


def test_stored_text_stays_text_on_every_page(site, browser):
    addresses = {site.address(route) for route in PAGES}
    site.decide_and_merge()
    for route in PAGES:
        if "<batch_id>" in route:
            batch = site.merged if "/groups/" in route else site.committed
            addresses.add(site.address(route, batch_id=batch.pk))
        if "<position>" in route:
            addresses |= {site.address(route, position=each) for each in (2, 3, 4)}
    addresses |= {site.search.get_absolute_url(), site.merged.get_absolute_url()}
    addresses |= {
        "/catalog/catalogrecord/?q=salt",
        "/matching/matcher/bench/find/?find=salt",
        site.address("imports/batch/<batch_id>/records/<position>/find/") + "?find=salt",
        site.address("matching/matcher/<matcher_id>/evaluate/") + "?pairs=decisions",
    }
    responses = [(each, browser.get(each)) for each in sorted(addresses)]
    assert_all_text(responses)
    assert sum(not each.streaming and b"&lt;xss" in each.content for _, each in responses) > 50


def test_a_user_name_stays_text_to_its_owner(site, client):
    site.user.is_superuser = True
    site.user.save()
    client.force_login(site.user, backend="django.contrib.auth.backends.ModelBackend")
    response = client.get("/")
    assert response.status_code == 200
    assert_all_text([("home", response)])


def test_what_is_sent_in_any_form_comes_back_as_text(site, browser):
    """Each form is sent once as it stands, for its message, and once with every box hostile."""
    responses = []
    for route in PAGES:
        if "POST" not in table()[route] or route.startswith(("api/v1", "api/lookup", "cgi-bin")):
            continue
        address = site.address(route)
        page = browser.get(address, follow=True)
        forms = html.fromstring(page.text).xpath(
            "//form[@method='post'][not(contains(@action, 'logout') or @action='/language/')]"
        )
        for form in forms[:1]:
            usual = dict(form.form_values())
            boxes = form.xpath(".//input[@type='text' or @type='password']/@name|.//textarea/@name")
            files = form.xpath(".//input[@type='file']/@name")
            hostile = dict.fromkeys(boxes, f"{LINES}\0") | {
                name: SimpleUploadedFile(MARKUP, LINES.encode()) for name in files
            }
            for data in (usual, usual | hostile) if hostile else (usual,):
                with transaction.atomic():
                    responses.append((route, browser.post(address, data, follow=True)))
                    transaction.set_rollback(True)
    assert len(responses) > 40
    assert_all_text(responses)


@pytest.mark.parametrize("value", [f"{LINES}\0", "9" * 30], ids=["markup and NUL", "huge"])
def test_no_query_string_breaks_a_page(site, browser, value):
    responses = []
    for route in PAGES:
        if route.endswith(("/history/", "/delete/", "/change/", "<object_id>/")):
            continue
        # The admin's lists turn away a parameter that they do not know before reading the rest.
        is_list = route.count("/") == 2 and route.endswith("/") and "catalogrecord" not in route
        query = dict.fromkeys(["q"] if is_list else PARAMETERS, value)
        responses.append((route, browser.get(site.address(route), query)))
    assert_all_text(responses)


@pytest.mark.parametrize("number", [2**63, 10**30])
def test_a_number_too_large_for_the_database_is_not_found(site, browser, number):
    for route, rights in table().items():
        for name in re.findall(r"<(\w*id|position|number)>", route):
            response = browser.generic(next(iter(rights)), site.address(route, **{name: number}))
            assert response.status_code == 404, (route, name)


def test_a_nul_in_a_path_is_turned_away(site, browser):
    for route, rights in table().items():
        for name in re.findall(r"<(\w+)>", route):
            response = browser.generic(next(iter(rights)), site.address(route, **{name: "1\0"}))
            assert response.status_code in (404, 422), (route, name)


@pytest.mark.parametrize("query", ["salt'; DROP TABLE auth_user; --", "' OR '1'='1", "%s", "%"])
def test_a_search_is_never_sql(catalog, staff_client, query):
    catalog.add(book(title="Salt roads"))

    def total(text):
        return staff_client.get("/api/v1/search", {"q": f'ti="{text}"'}).json().get("total", 0)

    assert (total(query), total("salt")) == (0, 1)


@pytest.mark.parametrize(
    ("address", "is_link"),
    [
        ("http://example.org/a", True),
        ("HTTPS://example.org/a", True),
        ("javascript:alert(1)//https://example.org", False),
        (" javascript:alert(1)//example.org", False),
        ("data:text/html,example.org", False),
        ("ftp://example.org/a", False),
        ("//example.org/a", False),
    ],
)
def test_an_856_is_a_link_only_to_the_web(catalog, staff_client, address, is_link):
    number = catalog.add(book(f"856 40$u{address}"))
    page = html.fromstring(staff_client.get(f"/catalog/catalogrecord/{number}/").text)
    assert address.strip() in page.text_content()
    assert bool(page.xpath("//a[contains(@href, 'example.org')]")) == is_link


@pytest.mark.parametrize("what", ["original", "damaged", "not-imported", "report"])
def test_an_upload_comes_back_only_as_an_attachment_after_a_sign_in(site, browser, client, what):
    address = site.address("imports/batch/<batch_id>/download/<what>/", what=what) + "?partial=1"
    assert client.get(address).url.startswith("/login/")

    response = browser.get(address)
    assert re.fullmatch(r'attachment; filename="([^"\\]|\\.)*"', response["Content-Disposition"])
    assert response["Content-Disposition"].isprintable()
    assert "html" not in response["Content-Type"]
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response.getvalue()


def test_no_cell_of_any_csv_is_a_formula(site, browser):
    site.decide_and_merge()
    files = [
        browser.get(address).getvalue()
        for address in (
            f"/imports/batch/{site.batch.pk}/download/report/",
            f"/api/v1/batches/{site.batch.pk}/report.csv",
            f"/imports/batch/{site.merged.pk}/groups/removed/",
        )
    ]
    listing = f"isbn\ttitle\t@xss\n{isbn(1)}\t+xss\t-xss\n"
    page = browser.post("/lookup/", {"text": listing}).text
    files.append(b64decode(re.search(r'data:text/csv[^,]*,([^"]+)', page)[1]))
    for file in files:
        rows = csv.reader(io.StringIO(file.decode("utf-8-sig"), newline=""))
        cells = [cell for row in rows for cell in row]
        assert any("xss" in cell for cell in cells)
        assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))] == []


def test_text_cannot_steer_the_terminal_or_start_a_line(site):
    site.rule.code = "xss\x1b[2J\nforged"
    site.rule.store()
    site.batch.rule_dump = site.rule.dump()
    site.batch.save()
    for command in (
        ["batches"],
        ["rules", "list"],
        ["search", "salt"],
        ["duplicates", "--rule", site.rule.code],
    ):
        out = io.StringIO()
        call_command(*command, stdout=out, stderr=out)
        lines = out.getvalue().split("\n")
        assert "xss" in out.getvalue()
        assert all(line.isprintable() and not line.startswith("forged") for line in lines), command


def test_text_in_a_message_or_a_traceback_cannot_forge_a_log_entry():
    setting = settings.LOGGING["formatters"]["plain"]
    formatter = import_string(setting["class"])(setting["format"])
    failure = (ValueError, ValueError(LINES), None)
    entry = logging.LogRecord("imports", logging.ERROR, "", 0, "%s failed", (LINES,), failure)

    first, *rest = formatter.format(entry).split("\n")
    assert MARKUP in first
    assert rest
    assert all(line.startswith("  ") for line in rest)
    assert all(line.isprintable() for line in (first, *rest))
