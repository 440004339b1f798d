"""A set that comes again is not read again, and nobody can tell."""

import pytest

from feeds.collections import recalling
from imports.models import ModificationTemplate
from imports.reports import lines
from records.formats import iso2709
from records.modification.step import Verb
from tests.feeds.steps import links, sold, take
from tests.fixtures import commit, outcomes, revert, rows, stage

pytestmark = pytest.mark.django_db

SET = [sold("a", n, "650 $aMills$912", "999 $c7") for n in range(30)]


def report(batch):
    return [(row.words, row.member, lines.line(row)) for row in rows(batch)]


def test_its_report_is_that_of_a_set_that_is_read(catalog, monkeypatch):
    take("A", *SET)
    read = stage(*SET, collection="A", complete=True, encoding="utf-8")
    parsed, parse = [], iso2709.parse_regular
    monkeypatch.setattr(iso2709, "parse_regular", lambda *a: parsed.append(1) or parse(*a))
    recalled = stage(*SET, collection="A", complete=True)
    assert len(parsed) < len(SET)
    assert report(recalled) == report(read)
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


def test_members_that_go_while_it_is_staged_are_read_after_all(catalog, monkeypatch):
    first, sources = take("A", *SET), recalling.sources

    def then_undone(collection):
        found = sources(collection)
        if found:
            revert(first)
        return found

    monkeypatch.setattr(recalling, "sources", then_undone)
    assert outcomes(stage(*SET, collection="A")) == ["new"] * 30
