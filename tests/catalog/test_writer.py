from itertools import islice

import pytest
from django.db import connection

from catalog.indexing import reindexing
from catalog.indexing.kinds import LONGEST_KEY
from catalog.models import CatalogRecord, Index, Key, RecordVersion
from catalog.verification import faults
from catalog.writer import Cause, Change, write
from core.db import bulk
from records.reading import Entry, read
from records.text import from_text
from tests.builders import book, isbn, marc


def keys(name):
    index = Index.objects.get(name=name, record_type="biblio")
    return sorted(Key.objects.filter(index_id=index.pk).values_list("value", "record_id"))


def test_index_and_history_follow_every_change(catalog):
    first = book(isbn=isbn(1))
    record_id = catalog.add(first)
    catalog.put(record_id, book(isbn=isbn(2)))
    assert keys("isbn") == [(isbn(2), record_id)]
    catalog.remove(record_id)
    assert keys("isbn") == []
    versions = list(RecordVersion.objects.order_by("id"))
    assert [version.action for version in versions] == ["added", "replaced", "removed"]
    assert bytes(versions[1].before) == first.pack()
    assert list(faults()) == []


def test_a_number_is_never_given_twice(catalog):
    catalog.remove(catalog.add(book()))
    assert catalog.add(book()) == 2


def test_one_record_can_change_twice_in_one_write(catalog):
    write([Change(book(isbn=isbn(1)), 5), Change(book(isbn=isbn(2)), 5)], Cause())
    assert keys("isbn") == [(isbn(2), 5)]
    assert list(faults()) == []


def test_a_failed_write_leaves_nothing(catalog, monkeypatch):
    insert = bulk.insert

    def no_room_for_versions(model, columns, rows):
        if model is RecordVersion:
            raise OSError("No space left on device")
        insert(model, columns, rows)

    monkeypatch.setattr(bulk, "insert", no_room_for_versions)
    with pytest.raises(OSError, match="No space"):
        catalog.add(book())
    assert (CatalogRecord.objects.count(), Key.objects.count()) == (0, 0)


def test_huge_records_long_keys_and_nuls_are_kept_whole(catalog):
    long_title = "word " * 30_000
    records = [book(title=long_title + "one"), book(title=long_title + "two"), marc("001 a\0b")]
    assert [catalog[number] for number in catalog.add(*records)] == records
    assert len({key for key, _ in keys("title") if len(key) == LONGEST_KEY}) == 2


def test_changes_during_a_rebuild_end_up_in_the_index(catalog, monkeypatch):
    monkeypatch.setattr(reindexing, "CHUNK", 2)
    catalog.add(*(book(f"940 $av{n}") for n in range(1, 6)))
    Index.objects.create(name="vendor", label="vendor", kind="control", marc21="940$a")
    reindexing.step()
    catalog.put(1, book("940 $aone"))
    catalog.put(4, book("940 $afour"))
    catalog.remove(5)
    reindexing.finish()
    assert keys("vendor") == [("four", 4), ("one", 1), ("v2", 2), ("v3", 3)]
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda: Key.objects.filter(value=isbn(1)).delete(), "missing from index isbn"),
        (lambda: Key.objects.create(index_id=1, value="x", record_id=9), "belong to no record"),
        (lambda: CatalogRecord.objects.update(data=book().pack()), "not that of its latest"),
        (lambda: CatalogRecord.objects.update(title="Other"), "listed title"),
        (lambda: CatalogRecord.objects.all().delete(), "no version removed it"),
        (lambda: RecordVersion.objects.update(before=b"M"), "does not follow"),
    ],
)
def test_verify_notices_damage(catalog, damage, complaint):
    catalog.add(book(isbn=isbn(1)))
    damage()
    assert any(complaint in fault for fault in faults())


@pytest.mark.parametrize(
    "name", ["gpo/batch.mrc.gz", "samples/unimarc-books.mrc", "samples/koha-authorities.xml.gz"]
)
def test_keys_drawn_together_are_those_of_each_index_alone(db, shared_data, name):
    indexes = Index.objects.definitions()
    with (shared_data / name).open("rb") as stream:
        records = [item.record for item in islice(read(stream), 200) if isinstance(item, Entry)]
    assert records
    together = zip(indexes.entries(records), indexes.entries_and_words(records), strict=True)
    for record, (entries, (same_entries, words)) in zip(records, together, strict=True):
        own = indexes.of_type(record.record_type)
        alone = {(i.id, key) for i in own for key in i.keys(record)}
        assert set(entries) == set(same_entries) == alone
        assert [words] == indexes.words([record])


def test_pica_keys_keep_each_name_s_parts_together_and_know_oclc_s_letter(catalog):
    lines = ["003@ $01", "007I $So$0315298321", "007I $Sf$077", "028C $aHomer", "028C $dIda$aVane"]
    catalog.add(from_text("\n".join(lines)))
    assert (keys("oclc"), keys("author")) == ([("315298321", 1)], [("vane ida", 1)])


@pytest.mark.skipif(connection.vendor != "sqlite", reason="counts SQLite's own steps")
def test_changing_a_record_does_not_read_the_other_records_keys(catalog):
    def steps_to_change(serial):
        steps = []
        connection.connection.set_progress_handler(lambda: steps.append(1), 10)
        catalog.put(record_id, book(isbn=isbn(serial)))
        connection.connection.set_progress_handler(None, 0)
        return len(steps)

    record_id = catalog.add(book(isbn=isbn(1)))
    alone = steps_to_change(2)
    write([Change(book(isbn=isbn(n))) for n in range(10, 2010)], Cause())
    assert steps_to_change(3) < alone * 2


@pytest.mark.skipif(connection.vendor != "postgresql", reason="reads PostgreSQL's own counts")
def test_changing_a_record_does_not_scan_the_keys(catalog):
    def rows_scanned():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_stat_get_xact_tuples_returned('catalog_key'::regclass)")
            return cursor.fetchone()[0]

    write([Change(book(isbn=isbn(n))) for n in range(10, 2010)], Cause())
    bulk.refresh_statistics("catalog_key")
    before = rows_scanned()
    catalog.put(1, book(isbn=isbn(1)))
    assert rows_scanned() - before < 100
    assert (isbn(10), 1) not in keys("isbn")
