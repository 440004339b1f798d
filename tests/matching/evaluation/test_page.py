import os

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from matching.models import Matcher


@pytest.fixture
def address(rule, settings, tmp_path):
    settings.DOVETAIL_HOME = tmp_path
    return reverse("admin:matching_matcher_evaluate", args=[rule.pk])


def upload(client, address, files):
    uploads = {name: SimpleUploadedFile(name, path.read_bytes()) for name, path in files.items()}
    return client.post(address, uploads)


def test_staff_get_a_suggestion_from_one_upload_but_cannot_save(staff_client, address, files):
    page = staff_client.get(upload(staff_client, address, files).url + "&suggest=1").text
    assert all(part in page for part in ("0.9231", "<polyline", "Winter bees", "Only a librarian"))
    assert staff_client.post(address + "save/", {"code": "X"}).status_code == 403


def test_a_librarian_saves_a_copy_but_never_over_the_rule(librarian_client, address, files, rule):
    client = librarian_client
    shown = client.get(upload(client, address, files).url + "&suggest=1").context
    form = {"tuned": shown["save_form"]["tuned"].value(), "pairs": shown["source"]}
    refused = client.post(address + "save/", form | {"code": "mine"}, follow=True)
    assert "already has the code" in refused.text
    client.post(address + "save/", form | {"code": "TUNED"})
    assert Matcher.by_code("TUNED").rule.comparisons == shown["proposal"].rule.comparisons
    assert Matcher.by_code("MINE").rule == rule.rule


def test_an_upload_is_dropped_after_a_day(staff_client, address, files, tmp_path):
    results = upload(staff_client, address, files).url
    [kept] = (tmp_path / "evaluations").iterdir()
    os.utime(kept, (0, 0))
    assert "Upload them again" in staff_client.get(results).text
    assert not kept.exists()


def test_an_unreadable_file_is_named(staff_client, address, files):
    files["batch"].write_text("not records")
    assert "Cannot read the batch file" in upload(staff_client, address, files).text


def test_with_no_decisions_it_says_what_to_do(staff_client, address):
    assert "Review a batch" in staff_client.get(address, {"pairs": "decisions"}).text
