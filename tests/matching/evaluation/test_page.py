from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from core.jobs import attachments, runner
from imports.models import Action, Job, JobAttachment
from imports.review import decisions
from matching.evaluation import stored
from matching.evaluation.rates import Rate
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import rows, stage


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(stored, "CHUNK", 10)
    monkeypatch.setattr(attachments, "PIECE", 1000)


@pytest.fixture
def address(rule):
    return reverse("admin:matching_matcher_evaluate", args=[rule.pk])


def upload(client, address, files):
    uploads = {name: SimpleUploadedFile(name, path.read_bytes()) for name, path in files.items()}
    return client.post(address, uploads)


def work():
    """What a worker does, until nothing is queued."""
    while job := Job.objects.filter(state=Job.State.QUEUED).first():
        runner.run_if_free(job.pk)


@pytest.fixture
def queued(staff_client, address, files):
    return upload(staff_client, address, files).url


@pytest.fixture
def finished(queued):
    work()
    return queued


def test_an_upload_is_sent_to_a_worker(
    staff_client, address, files, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        results = upload(staff_client, address, files).url
    page = staff_client.get(results)
    assert page.context["report"].rates.wrong == Rate(12, 12)
    places = [page.text.index(part) for part in ("1 of 13", "Winter bees", "0.9231", "<polyline")]
    assert places == sorted(places)
    assert "has changed since" not in page.text
    assert set(JobAttachment.objects.values_list("name", flat=True)) == {"pairs", "seen", "report"}


def test_the_page_shows_progress_and_can_be_left_and_found_again(staff_client, address, queued):
    assert "Waiting for a worker" in staff_client.get(queued).text
    assert "<progress" in staff_client.get(queued + "progress/").text
    work()
    assert staff_client.get(queued + "progress/")["HX-Refresh"] == "true"
    listed = staff_client.get(address).text
    assert f'href="{queued}"' in listed
    assert "12 of 12" in listed


def test_a_stopped_evaluation_goes_on_from_where_it_was(staff_client, queued):
    runner.run(Job.objects.get(), lambda now: now.cursor and staff_client.post(queued, {"stop": 1}))
    assert "Evaluating: stopped (40%)" in staff_client.get(queued).text
    staff_client.post(queued, {"retry": 1})
    done = []
    runner.run(Job.objects.get(), lambda now: done.append(now.done))
    assert sorted(set(done)) == [20, 25]
    assert staff_client.get(queued).context["report"].rates.found == Rate(12, 13)


@pytest.mark.parametrize("finished_first", [True, False])
def test_a_rule_is_evaluated_as_it_was_and_can_be_again_as_it_is(
    staff_client, queued, rule, finished_first
):
    if finished_first:
        work()
    rule.threshold = 1100
    rule.store()
    again = staff_client.post(queued, {"again": 1}).url
    work()
    before, after = staff_client.get(queued), staff_client.get(again)
    assert "MINE has changed since" in before.text
    assert "has changed since" not in after.text
    assert before.context["report"].rates.wrong == Rate(12, 12)
    assert after.context["report"].rates.review_different == Rate(12, 12)


def test_staff_get_a_suggestion_from_one_job_but_cannot_save(staff_client, address, finished):
    for _click in range(2):
        staff_client.post(finished, {"suggest": 1})
    assert Job.objects.filter(kind="suggest").count() == 1
    assert "Waiting for a worker" in staff_client.get(finished).text
    work()
    page = staff_client.get(finished)
    assert (page.context["proposal"].before.wrong, page.context["proposal"].after.wrong) == (12, 0)
    assert "Only a librarian" in page.text
    assert staff_client.post(address + "save/", {"code": "X"}).status_code == 403


def test_a_suggestion_can_be_stopped_and_continued(staff_client, finished):
    staff_client.post(finished, {"suggest": 1})
    job = Job.objects.get(kind="suggest")
    runner.run(job, lambda now: now.done == 3 and staff_client.post(finished, {"stop": 1}))
    assert "Suggesting points: stopped (50%)" in staff_client.get(finished).text
    staff_client.post(finished, {"retry": 1})
    work()
    assert "Suggested points" in staff_client.get(finished).text


def test_a_librarian_saves_a_copy_but_never_over_the_rule(
    librarian_client, address, finished, rule
):
    client = librarian_client
    client.post(finished, {"suggest": 1})
    work()
    shown = client.get(finished).context
    form = {"tuned": shown["save_form"]["tuned"].value(), "evaluation": shown["evaluation"].pk}
    refused = client.post(address + "save/", form | {"code": "mine"}, follow=True)
    assert all(part in refused.text for part in ("already has the code", "Suggested points"))
    client.post(address + "save/", form | {"code": "TUNED"})
    assert Matcher.by_code("TUNED").rule.comparisons == shown["proposal"].rule.comparisons
    assert Matcher.by_code("MINE").rule == rule.rule


def test_an_evaluation_is_dropped_after_a_day(staff_client, finished, monkeypatch):
    staff_client.post(finished, {"suggest": 1})
    runner.delete_expired()
    assert Job.objects.count() == 2
    tomorrow = timezone.now() + timedelta(days=1)
    monkeypatch.setattr(timezone, "now", lambda: tomorrow)
    assert "Upload them again" in staff_client.get(finished, follow=True).text
    runner.delete_expired()
    assert (Job.objects.count(), JobAttachment.objects.count()) == (0, 0)


def test_an_unreadable_file_fails_the_job_and_is_named(staff_client, address, files):
    files["batch"].write_text("not records")
    results = upload(staff_client, address, files).url
    work()
    page = staff_client.get(results).text
    assert all(part in page for part in ("Cannot read the batch file", "Try again"))


def test_bad_labels_are_refused_without_a_job(staff_client, address, files):
    files["labels"].write_text("c1,b1,1")
    assert "need a heading row" in upload(staff_client, address, files).text
    assert not Job.objects.exists()


def test_with_no_decisions_it_says_what_to_do(staff_client, address):
    assert "Review a batch" in staff_client.post(address, {"pairs": "decisions"}).text


def test_a_link_offers_the_decisions_and_its_button_starts_one_job(staff_client, address, catalog):
    catalog.add(*(book(isbn=isbn(n)) for n in range(20)))
    batch = stage(*(book(isbn=isbn(n), year=2001) for n in range(20)))
    for n, row in enumerate(rows(batch)):
        decisions.decide(row, Action.REPLACE if n % 2 else Action.ADD, "ann")
    jobs = Job.objects.count()
    assert 'name="suggest"' in staff_client.get(address + "?pairs=decisions&suggest=1").text
    assert Job.objects.count() == jobs
    asked = {"pairs": "decisions", "suggest": "1"}
    [results] = {staff_client.post(address, asked).url for _ in range(2)}
    work()
    shown = staff_client.get(results).context
    assert (shown["report"].rates.wrong, shown["proposal"].before.wrong) == (Rate(10, 10), 10)


def test_a_link_to_files_that_are_gone_says_so(staff_client, address):
    assert "Upload them again" in staff_client.get(address, {"pairs": "0" * 32}).text
