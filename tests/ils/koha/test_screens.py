"""The pages, the API routes and the command of a send."""

import json

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from core.jobs import runner
from ils.connection import connecting
from ils.koha import sending
from tests.api.conftest import client_of, failure
from tests.ils.koha.steps import held, ours, prepare, sync, titled
from tests.ils.steps import take_in, waiting

SEND, REMOVALS = reverse("admin:ils_send"), reverse("admin:ils_send_removals")


@pytest.fixture
def batch(koha, catalog):
    """Two new records and a changed one; a removal waits too."""
    koha.load(held(1), held(2))
    koha.protected = ("520",)
    sync()
    catalog.remove(ours(2).pk)
    return take_in(titled(1, "520 $aSalt"), titled(3, "952 $aNOWHERE$p3003$yBK"), titled(4))


@pytest.fixture
def post(librarian_client, django_capture_on_commit_callbacks):
    """Submits a form, lets the worker run, and gives the page that follows."""

    def submit(address, data=None):
        with django_capture_on_commit_callbacks(execute=True):
            response = librarian_client.post(address, data)
        return librarian_client.get(response.url)

    return submit


def test_without_koha_the_page_says_what_to_do(librarian_client, post):
    assert "Koha is not connected" in librarian_client.get(SEND).text
    assert "No library system is connected" in post(SEND).text


def test_a_librarian_tries_before_sending_and_reads_the_report(
    batch, librarian_client, post, server
):
    page = librarian_client.get(SEND).text
    assert "Send 3 records" in page
    assert "1 removal waits" in page
    assert "removal" not in librarian_client.get(f"{SEND}?batch={batch.pk}").text

    assert "Nothing was written to Koha" in post(SEND, {"dry_run": ""}).text
    assert server.writes == []
    assert "Koha left out “## $a Salt”" in post(SEND, {"one": ""}).text
    assert server.writes == ["PUT /biblios/1"]

    report = post(SEND)
    assert "Add item 3003: Koha answered" in report.text
    failed = librarian_client.get(report.request["PATH_INFO"], {"show": "failed"}).text
    assert "volume 3" in failed
    assert "volume 4" not in failed
    assert 2 in server.koha.biblios


def test_removals_need_the_box_and_the_list_that_was_shown(batch, librarian_client, post, koha):
    page = librarian_client.get(REMOVALS)
    assert "volume 2" in page.text
    shown = page.context["fingerprint"]
    assert "Tick the box" in post(REMOVALS, {"shown": shown}).text
    assert "removals have changed" in post(REMOVALS, {"shown": "other", "understood": "on"}).text
    assert 2 in koha.biblios
    post(REMOVALS, {"shown": shown, "understood": "on"})
    assert 2 not in koha.biblios


def test_a_send_shows_progress_and_can_be_stopped_and_continued(batch, librarian_client, post):
    job = prepare()
    progress, steer = (reverse(f"admin:ils_send_{n}", args=[job.pk]) for n in ("progress", "job"))
    assert "<progress" in librarian_client.get(progress).text
    assert "A send is under way" in post(SEND).text
    assert "Continue" in post(steer, {"stop": ""}).text
    assert "volume 4" in post(steer, {"retry": ""}).text
    assert librarian_client.get(progress)["HX-Refresh"] == "true"


def test_the_api_sends_and_reports(batch, librarian, koha):
    api, root = client_of(librarian), "/api/v1/connection"
    assert api.get(f"{root}/send").json()["new_records"] == 2
    listed = api.get(f"{root}/send/removals").json()
    assert [each["number"] for each in listed["items"]] == ["2"]
    assert "have changed" in failure(api.post(f"{root}/send?delete=other"), 409)

    started = api.post(f"{root}/send?delete={listed['fingerprint']}")
    assert started.status_code == 202
    job = runner.run(sending.sends().get())
    result = api.get(started["Location"]).json()["result"]
    assert [result[name] for name in sending.COUNTS] == [2, 1, 1, 0, 1]
    [line] = api.get(f"{root}/sends/{job.pk}/report?show=altered").json()["items"]
    assert line["altered"] == [{"tag": "520", "sent": "## $a Salt", "stored": ""}]


def test_the_command_leaves_removals_unless_told(batch, capsys):
    call_command("send", "--json")
    out, err = capsys.readouterr()
    assert json.loads(out) == {
        "created": 2,
        "updated": 1,
        "deleted": 0,
        "conflicts": 0,
        "failed": 1,
    }
    assert "Removals waiting: 1." in err
    assert "Add item 3003: Koha answered" in err
    call_command("send", "--delete", "--dry-run")
    assert ("Delete the record" in capsys.readouterr().err, waiting()) == (True, 2)
    call_command("send", "--delete")
    assert ("1 deleted" in capsys.readouterr().out, waiting()) == (True, 1)


def test_a_killed_send_that_could_delete_does_not_when_the_command_is_run_without(batch, koha):
    prepare(delete=True)
    call_command("send")
    assert 2 in koha.biblios


def test_the_command_refuses_a_feed(server, db):
    connecting.connect(connecting.Details("oai", server.url))
    with pytest.raises(CommandError, match="only brings records in"):
        call_command("send")
