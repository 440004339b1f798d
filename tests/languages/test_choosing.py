"""Who gets which language, and what is the same for everybody."""

import pytest
from django.contrib.auth.models import Group
from django.utils import translation
from lxml import html

from catalog.models import Origin, RecordVersion
from catalog.writer import Cause, Change, write
from core.jobs import runner
from feeds.fetching import digest
from feeds.models import Digest
from imports.models import Job
from tests.builders import book, isbn
from tests.feeds import vendors
from tests.fixtures import revert
from tests.ils.steps import take_in
from tests.languages.pseudo import translated
from tests.security.conftest import browser, no_contexts, site  # noqa: F401
from tests.security.site import table

pytestmark = pytest.mark.usefixtures("db", "pseudo_language")
GERMAN = {"Accept-Language": "de"}


def language_of(response):
    return html.fromstring(response.text).get("lang")


@pytest.mark.parametrize(
    ("asked", "given"),
    [("de-AT,en;q=0.5", "de"), ("fr-CA", "fr"), ("en-US,de;q=0.8", "en-gb"), ("nl", "en-gb")],
)
def test_the_browser_chooses(client, asked, given):
    response = client.get("/login/", headers={"Accept-Language": asked})
    assert language_of(response) == given
    assert "Accept-Language" in response["Vary"]
    assert translation.get_language() == "en-gb"


def test_a_choice_outweighs_the_browser_and_outlasts_the_session(staff_client):
    (form,) = html.fromstring(staff_client.get("/imports/batch/").text).find_class("dt-languages")
    assert "model-translated" in form.text_content()
    chosen = staff_client.post(form.action, dict(form.form_values()) | {"language": "fr"})
    assert chosen.url == "/imports/batch/"
    staff_client.post("/logout/")
    page = staff_client.get("/login/", headers=GERMAN)
    assert language_of(page) == "fr"
    assert all(name in page.text for name in ("English", "Deutsch", "Français"))


def test_programs_and_downloads_get_the_same_in_any_language(site, browser):  # noqa: F811
    def answers(address):
        for headers in ({}, GERMAN):
            response = browser.get(address, headers=headers)
            if response.get("Content-Type", "").startswith(("application/json", "text/csv")):
                yield response.getvalue()

    addresses = [site.address(route) for route, rights in table().items() if "GET" in rights]
    addresses = [a for a in addresses if a.startswith(("/api/v1/", "/cgi-bin/")) or "download" in a]
    addresses += ["/api/v1/records?q=(salt", "/api/v1/nothing", f"/api/lookup?isbn={isbn(1)}"]
    addresses += [f"{site.batch.get_absolute_url()}download/report/"]
    pairs = {address: list(answers(address)) for address in addresses}
    assert sum(len(each) == 2 for each in pairs.values()) > 20
    assert [address for address, each in pairs.items() if len(set(each)) > 1] == []


def test_the_digest_is_in_the_language_of_the_site(settings, tmp_path, mailoutbox):
    settings.DOVETAIL_FEED_ROOT, settings.DOVETAIL_EMAIL_LANGUAGE = str(tmp_path), "de"
    settings.DOVETAIL_FEED_SETTLE_SECONDS = 0
    vendors.put(tmp_path, "a.mrc", vendors.titles(1))
    feed = vendors.add_feed(
        str(tmp_path), recipients="ida@example.org", self_approve=True, most_added=0
    )
    vendors.run(feed)
    Digest.objects.get_or_create()
    runner.run(Job.objects.create(kind=digest.DIGEST))
    (mail,) = mailoutbox
    assert translated("Vendor feeds need attention") in mail.subject
    assert translated("It would add 1; the limit is 0.") in mail.body


def test_an_undos_note_is_translated_unless_an_earlier_release_wrote_it(catalog, staff_client):
    batch = take_in(book(isbn=isbn(1)))
    revert(batch)
    (earlier,) = write([Change(book())], Cause("ida", "Undo of old.mrc", origin=Origin.UNDO))
    write([Change(book())], Cause("ida", "Undo of this.mrc", batch.pk, revertible=True))

    found = RecordVersion.objects.filter(origin=Origin.UNDO).order_by("pk")
    assert [each.note for each in found] == ["Undo of vendor.mrc", "Undo of old.mrc"]
    for record_id, shown in (
        (found[0].record_id, f"{translated('Undo of')} vendor.mrc"),
        (earlier, "Undo of old.mrc"),
    ):
        page = staff_client.get(f"/catalog/catalogrecord/{record_id}/", headers=GERMAN)
        assert shown in page.text
        assert 'class="dt-badge dt-duplicate"' in page.text


def test_a_role_is_shown_translated_and_stays_read_only(administrator_client):
    address = f"/auth/group/{Group.objects.get(name='Staff').pk}/change/"
    page = administrator_client.get(address, headers=GERMAN).text
    assert translated("Staff") in page
    assert translated("Can view") in page
    assert administrator_client.post(address, {"name": "x"}, headers=GERMAN).status_code == 403


def test_choosing_on_the_sign_in_page_keeps_where_one_was_going(client):
    chosen = client.post("/language/", {"language": "fr", "next": "/login/?next=/lookup/"})
    assert chosen.url == "/login/?next=/lookup/"
    assert language_of(client.get(chosen.url)) == "fr"
