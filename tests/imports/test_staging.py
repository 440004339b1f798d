import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from imports.intake import receiving, uploads
from imports.models import Batch
from imports.staging import pipeline
from matching.engine.pools import Catalog
from matching.models import Matcher
from records.reading import UnreadableFile
from tests.builders import authority, book, isbn, marc
from tests.fixtures import DAMAGED, as_file, commit, finish, outcomes, rows, stage
from tests.rules import check, part, point, rule


def test_every_record_gets_an_outcome_and_the_catalogue_is_untouched(catalog):
    catalog.add(book(isbn=isbn(1)), book(isbn=isbn(2)), book(isbn=isbn(2)))
    before = catalog.contents()
    batch = stage(
        book(isbn=isbn(1)),
        book(isbn=isbn(2)),
        DAMAGED,
        book(isbn=isbn(3)),
        book(isbn=isbn(3), title="Salt roads, again"),
    )
    assert outcomes(batch) == ["matched", "tie", "invalid", "new", "duplicate"]
    assert rows(batch)[2].explanation.startswith("Record 3")
    assert bytes(rows(batch)[2].data) == DAMAGED
    assert rows(batch)[4].explanation == "Repeats record 4 of this file."
    assert catalog.contents() == before


def test_two_records_aiming_at_one_target_both_go_to_review(catalog):
    catalog.add(book(f"020 $a{isbn(2)}", isbn=isbn(1)))
    assert outcomes(stage(book(isbn=isbn(1)), book(isbn=isbn(2)))) == ["contested", "contested"]


def test_an_exact_copy_is_a_repeat_even_with_no_key_or_with_a_match(catalog):
    catalog.add(book(isbn=isbn(1)))
    batch = stage(book(), book(), book(isbn=isbn(1)), book(isbn=isbn(1)))
    assert outcomes(batch) == ["new", "duplicate", "matched", "duplicate"]


def test_checks_apply_within_the_file_and_across_chunks(catalog, monkeypatch):
    monkeypatch.setattr(pipeline, "CHUNK", 2)
    batch = stage(
        book(isbn=isbn(1)),
        book(isbn=isbn(1), title="Tides"),
        book(isbn=isbn(1), title="Tides", number="again"),
        rule=rule(point("isbn"), check(part("245", "a"))),
    )
    assert [row.repeats for row in rows(batch)] == [None, None, 2]


def test_a_rule_of_checks_reads_the_catalogue_once_for_the_whole_batch(catalog, monkeypatch):
    monkeypatch.setattr(pipeline, "CHUNK", 1)
    passes, scan = [], Catalog.scan
    monkeypatch.setattr(Catalog, "scan", lambda *args: passes.append(1) or scan(*args))
    catalog.add(book())
    incoming = [book(number=1), book(title="Tides"), book(title="Tides", number=2)]
    batch = stage(*incoming, rule=rule(check(part("245", "a"))))
    assert outcomes(batch) == ["matched", "new", "duplicate"]
    assert len(passes) == 1


def test_a_locked_target_and_an_authority_go_to_review_and_holdings_do_not(catalog):
    catalog.lock(catalog.add(book(isbn=isbn(1))))
    holdings = marc("852 $bMAIN", leader="00000nx  a2200000   4500")
    batch = stage(book(isbn=isbn(1)), authority("150 $aOwls"), holdings)
    assert outcomes(batch) == ["locked", "other_type", "holdings"]


def test_the_default_rule_suits_the_type_of_record(catalog):
    catalog.add(authority("150 $aOwls"))
    batch = stage(authority("150 $aowls."), rule=None)
    assert (batch.rule_code, outcomes(batch)) == ("AUTHORITY", ["matched"])


def test_a_batch_outlives_its_rule(catalog):
    batch = stage(book(isbn=isbn(1)))
    Matcher.by_code("ISBN").delete()
    catalog.add(book(isbn=isbn(2)))
    assert commit(batch) == {"added": 1}


def test_the_file_is_kept_as_it_came(db, monkeypatch):
    monkeypatch.setattr(uploads, "PART", 50)
    file = as_file(book(), DAMAGED, book(title="Tides"))
    batch = finish(receiving.receive(file, "C:\\orders\\may\n.mrc")).batch
    assert uploads.reopen(batch).read() == file.getvalue()
    assert batch.file_name == "may_.mrc"


def test_a_file_without_records_makes_no_batch(db):
    with pytest.raises(UnreadableFile, match="PDF"):
        receiving.receive(io.BytesIO(b"%PDF-1.7 invoice"), "invoice.mrc")
    assert not Batch.objects.exists()


def test_the_number_of_queries_does_not_grow_with_the_records_in_a_chunk(catalog):
    books = [book(isbn=isbn(n)) for n in range(1, 301)]
    catalog.add(*books)
    counts = []
    for size in (3, 300):
        with CaptureQueriesContext(connection) as queries:
            assert stage(*books[:size]).counts()["matched"] == size
        counts.append(len(queries))
    assert counts[0] == counts[1]
