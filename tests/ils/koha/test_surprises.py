"""A Koha that rewrites what it is sent, answers late, or is not the one that we knew."""

import pytest

from ils.koha import writing
from records.system.marks import is_mark
from tests.builders import book, isbn
from tests.fixtures import revert
from tests.ils.koha.steps import assert_in_step, held, livre, report, send, sync, titled, with_line
from tests.ils.steps import take_in


def test_what_koha_made_of_our_write_does_not_stand_in_the_way_of_undo(koha):
    koha.load(held(1))
    sync()
    koha.plugin = lambda record: with_line(record, "040 $dPLUGIN")
    items = ["952 $aCPL$bCPL$yBK$g12.5", "952 $aCPL$bCPL$yBK$kREF$p7"]
    batch = take_in(titled(1, *items), titled(2, items[0]))
    send()
    assert revert(batch) == {"restored": 1, "removed": 1}
    send(delete=True)
    assert (list(koha.biblios), koha.items) == ([1], {})


@pytest.mark.parametrize("marked", [True, False])
def test_a_record_that_koha_stored_late_is_not_created_again(koha, monkeypatch, marked):
    take_in(titled(1))
    create = writing.create

    def after_its_twin(client, record, **options):
        if not koha.biblios:
            koha.save_biblio(
                record.with_fields(f for f in record.fields if marked or not is_mark(f))
            )
        return create(client, record, **options)

    monkeypatch.setattr(writing, "create", after_its_twin)
    assert (send(), len(koha.biblios)) == ({"created": 1}, 1)
    assert_in_step(koha)


def test_a_record_in_another_format_is_refused_and_does_not_hold_up_the_next_try(koha):
    koha.load(held(1))
    sync()
    take_in(livre(2), titled(3))
    assert send(limit=1) == {"failed": 1}
    assert "It is in UNIMARC, and Koha's records are in MARC 21" in report()[0].reasons[0]
    assert send(limit=1) == {"created": 1}


def test_our_change_is_not_put_on_another_book_that_now_has_the_number(koha, server):
    koha.load(held(1))
    sync()
    take_in(titled(1, "520 $aAll about salt.", "952 $aCPL$bCPL$yBK"))
    koha.save_biblio(book(title="Cooking with cheese", isbn=isbn(9)), 1)
    assert (send(), server.writes) == ({"conflicts": 1}, [])
