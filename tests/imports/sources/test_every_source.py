"""Every step of a batch's life, for every registered source. A step works, or is refused whole."""

import re
from pathlib import Path

import pytest
from django.urls import reverse
from django.utils.html import escape

from catalog.verification import faults
from imports import jobs
from imports.commit import committing
from imports.duplicates import deciding, merging
from imports.models import Action, Batch
from imports.models.batch import SOURCES
from imports.refusal import Refusal
from imports.review import decisions, editing
from matching.models import Matcher
from tests.fixtures import commit, finish, revert, rows
from tests.imports.sources.scenes import SCENES

ROOT = Path(__file__).parents[3]


@pytest.fixture(params=sorted(SOURCES))
def scene(request, catalog):
    """The catalogue as it was before the batch, and the batch."""
    steps = SCENES[request.param]()
    next(steps)
    before, batch = catalog.contents(), next(steps)
    assert batch.source_name == request.param
    return before, batch


@pytest.fixture
def batch(scene):
    return scene[1]


def accept_all(batch):
    for row in rows(batch):
        decisions.decide(row, Action.REPLACE, "ann")
    deciding.accept_sure(batch, "ann")


def pending(batch):
    """All that says what an import would do."""
    aims = [(r.outcome, r.reason, r.action, r.target_id, r.target_digest) for r in rows(batch)]
    return aims, list(batch.groups.values_list("decision", "keeper_id"))


def notes(catalog):
    return [each.values("520", "a") for each in catalog.contents().values()]


def test_staging_changes_the_catalogue_only_if_no_approval_is_asked(scene, catalog):
    before, batch = scene
    assert (catalog.contents() == before) == bool(batch.source.approval_job)


def test_its_pages_and_reports_open(batch, librarian_client):
    names = ["change", "undo", "approve"]
    pages = [reverse(f"admin:imports_batch_{name}", args=[batch.pk]) for name in names]
    for address in ["/", *pages]:
        assert str(batch) in librarian_client.get(address, follow=True).text
    for row in rows(batch):
        assert (
            escape(str(batch.source.words.skip))
            in librarian_client.get(row.get_absolute_url()).text
        )
    assert b"".join(batch.source.report("csv")).count(b"\n") == len(rows(batch)) + 1


def test_an_edit_keeps_the_target_and_what_was_received(batch, catalog):
    if not batch.source.reviews_rows:
        assert rows(batch) == []
        return
    was = rows(batch)[0]
    for words in ("Mended.", "Mended twice."):
        row = rows(batch)[0]
        editing.edit(row, re.sub(r"Wanted\.|Mended\.", words, editing.as_text(row)), "ann")
    now = rows(batch)[0]
    assert (now.target_id, now.outcome, now.reason) == (was.target_id, was.outcome, was.reason)
    assert now.received_record == was.record
    accept_all(batch)
    commit(batch)
    assert notes(catalog) == [["Mended twice."], ["Wanted."]]


def test_a_decision_taken_back_leaves_everything_as_it_was(batch):
    if not batch.source.approval_job:
        with pytest.raises(Refusal):
            decisions.take_back_all(batch, batch.records.all())
        return
    before = pending(batch)
    accept_all(batch)
    assert pending(batch) != before or all(row.decision for row in rows(batch))
    decisions.take_back_all(batch, batch.records.all())
    for group in batch.groups.all():
        deciding.take_back(group, deciding.decision_stamp(group))
    assert pending(batch) == before


def test_matching_again_by_the_same_rule_finds_the_same(batch):
    before, rule = pending(batch), Matcher.by_code(batch.rule_code or "ISBN")
    if batch.source.matches_file:
        finish(jobs.match_again(batch, rule))
    else:
        with pytest.raises(Refusal):
            jobs.match_again(batch, rule)
    assert pending(batch) == before


def test_an_import_that_is_stopped_goes_on_and_is_undone_exactly(scene, catalog, monkeypatch):
    before, batch = scene
    if batch.source.approval_job:
        for module in (committing, merging):
            monkeypatch.setattr(module, "CHUNK", 1)
        accept_all(batch)
        job = jobs.run(jobs.approve(batch, "ann"), lambda now: now.done and jobs.cancel(now))
        assert (job.state, job.done) == ("cancelled", 1)
        commit(batch)
    else:
        with pytest.raises(Refusal):
            jobs.approve(batch, "ann")
    assert notes(catalog) == [["Wanted."]] * 2
    assert not revert(batch).get("conflicts")
    assert catalog.contents() == before
    assert not list(faults())


def test_an_imported_batch_that_is_matched_again_still_says_so(batch):
    if batch.source.matches_file:
        commit(batch)
        finish(jobs.match_again(batch, Matcher.by_code("STANDARD")))
        assert Batch.objects.get(pk=batch.pk).standing == "Imported"


def test_only_the_sources_ask_what_kind_a_batch_is():
    asks = re.compile(
        r"batch\.(?:complete|deletes|brief|own_records|source_name)\b|batch\.kind(?!\.label)"
        r"|Batch\.Kind\.[A-Z]|if batch\.collection\b(?! %| is None)|source\.name\b.*=="
    )
    sources = ("imports/sources/", "ils/sources/", "ils/refresh/", "feeds/collections/")
    files = [
        path.relative_to(ROOT).as_posix()
        for package in ("api", "catalog", "config", "feeds", "ils", "imports", "templates")
        for path in (ROOT / package).rglob("*")
        if path.suffix in (".py", ".html") and asks.search(path.read_text())
    ]
    others = [f for f in files if not f.startswith(sources) and "/migrations/" not in f]
    # That command only prints the kind.
    assert others == ["imports/management/commands/batches.py"]
