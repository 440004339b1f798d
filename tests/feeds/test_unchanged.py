"""A set that comes again is not matched again, and nobody can tell."""

import pytest

from feeds.collections import finding
from imports.models import ModificationTemplate
from imports.reports import lines
from imports.staging.assessment import Assessor
from records.modification.step import Verb
from tests.feeds.steps import links, sold, take
from tests.fixtures import commit, outcomes, revert, rows, stage

pytestmark = pytest.mark.django_db

SET = [sold("a", n, "650 $aMills$912", "999 $c7") for n in range(30)]


def report(batch):
    return [(row.words, row.member, lines.line(row)) for row in rows(batch)]


def test_its_report_is_that_of_a_set_that_is_matched(catalog, monkeypatch):
    take("A", *SET)
    with monkeypatch.context() as patch:
        patch.setattr(finding, "unchanged", lambda *_: {})
        matched = stage(*SET, collection="A", complete=True)
    monkeypatch.setattr(Assessor, "assess", lambda _self, rows: rows and pytest.fail("matched"))
    recalled = stage(*SET, collection="A", complete=True)
    assert report(recalled) == report(matched)
    assert commit(recalled) == {"unchanged": 30}


def test_changed_and_absent_titles_among_the_rest_are_found(catalog):
    take("A", *SET)
    batch = stage(sold("a", 0, path="new"), *SET[2:], collection="A", complete=True)
    assert commit(batch) == {"replaced": 1, "unchanged": 28, "withdrawn": 1}
    assert links(catalog[1]) == ["https://books.a.example/new/0"]


def test_another_template_makes_the_same_bytes_another_record(catalog):
    take("A", SET[0])
    template = ModificationTemplate.objects.create(name="Note")
    template.steps.create(action=Verb.ADD, tag="506", subfield="a", value="Members only.")
    take("A", SET[0], template=template)
    assert catalog[1].values("506", "a") == ["Members only."]


def test_members_that_go_after_it_is_staged_are_not_taken_for_unchanged(catalog):
    first = take("A", *SET)
    again = stage(*SET, collection="A")
    revert(first)
    assert commit(again) == {"waiting": 30}
    assert outcomes(again) == ["gone"] * 30
