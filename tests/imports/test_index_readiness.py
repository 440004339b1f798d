"""A request never runs a pending index rebuild: it is refused, and a worker gets the rebuild."""

import pytest

from catalog import tasks
from catalog.indexing import reindexing
from catalog.models import Index
from imports.refusal import Refusal
from imports.staging.trial import try_rule
from records.text import to_text
from tests.builders import book, isbn
from tests.fixtures import rows, stage


@pytest.fixture
def batch(catalog):
    catalog.add(book(isbn=isbn(1)))
    batch = stage(book(isbn=isbn(2)))
    reindexing.invalidate(Index.objects.filter(name="isbn").values_list("id", flat=True))
    return batch


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(tasks.rebuild_indexes, "apply_async", lambda **how: messages.append(how))
    return messages


def test_an_edit_is_refused_with_its_text_kept_and_saves_after_the_rebuild(
    batch, sent, librarian_client, django_capture_on_commit_callbacks
):
    address = f"{rows(batch)[0].get_absolute_url()}edit/"
    typed = {"text": to_text(book(title="Typed with care", isbn=isbn(1)))}
    with django_capture_on_commit_callbacks(execute=True):
        page = librarian_client.post(address, typed).text
    assert "An index is being rebuilt" in page
    assert "Typed with care" in page
    assert (reindexing.pending(), len(sent), rows(batch)[0].outcome) == (True, 1, "new")
    reindexing.finish()
    librarian_client.post(address, typed)
    assert rows(batch)[0].target_id == 1


def test_trying_a_rule_on_a_batch_is_refused_and_queues_the_rebuild(
    batch, sent, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True), pytest.raises(Refusal, match="rebuilt"):
        try_rule(batch, batch.rule, batch.rule)
    assert (reindexing.pending(), len(sent)) == (True, 1)
