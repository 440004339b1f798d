"""A sender's deletes are never added and never overlay: a person decides what goes."""

import pytest
from django.urls import reverse

from imports.intake import receiving
from imports.models import Action
from imports.refusal import Refusal
from imports.reports import lines as reports
from imports.review import decisions
from tests import cases
from tests.builders import book, isbn, marc
from tests.fixtures import as_file, commit, finish, outcomes, revert, rows, stage

OURS = "856 40$uhttps://proxy.example/login?url=https://vendor.example/t/v101"
OTHERS = "856 40$uhttps://other.example/t/7"
NUMBER = ("001 v101", "003 Vnd")
OAI = b"""<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>
<header status="deleted"><identifier>oai:vendor.example:v101</identifier></header>
</record></ListRecords></OAI-PMH>"""


def withdrawal(*lines):
    return marc(*lines, leader="00000dam a2200000   4500")


@pytest.mark.parametrize(
    ("case", "expected"),
    [("delete-file", ["withdrawn", "new"]), ("authority-delete", ["withdrawn", "new", "new"])],
)
def test_a_delete_file_adds_nothing_and_overlays_nothing(catalog, case, expected):
    catalog.add(*cases.records(f"overlay/{case}", "catalogue.mrk"))
    before = catalog.contents()
    batch = stage(*cases.records(f"overlay/{case}", "incoming.mrk"), rule=None)
    assert outcomes(batch) == expected
    assert all(reports.line(row)["deleted"] for row in rows(batch))
    assert commit(batch) == {"waiting": 1, "ignored": len(expected) - 1}
    assert catalog.contents() == before


def test_removing_a_withdrawn_record_can_be_undone(catalog):
    catalog.add(book(*NUMBER, OURS))
    before, batch = catalog.contents(), stage(withdrawal(*NUMBER))
    decisions.decide(rows(batch)[0], Action.REMOVE, "ann")
    assert (commit(batch), catalog.contents()) == ({"withdrawn": 1}, {})
    assert (revert(batch), catalog.contents()) == ({"restored": 1}, before)


@pytest.mark.parametrize("given", [(), ("856 40$uhttp://vendor.example/t/v101",)])
def test_only_the_senders_links_are_removed(catalog, given):
    catalog.add(book(*NUMBER, OURS, OTHERS))
    batch = stage(withdrawal(*NUMBER, *given))
    decisions.decide(rows(batch)[0], Action.UNLINK, "ann")
    commit(batch)
    assert catalog[1] == book(*NUMBER, OTHERS)


def test_a_record_with_items_is_never_removed(catalog):
    catalog.add(book(*NUMBER, "952 $pX"), book("001 v102", "003 Vnd"), book("001 v103", "003 Vnd"))
    batch = stage(*(withdrawal(f"001 v10{n}", "003 Vnd") for n in (1, 2, 3)))
    with pytest.raises(Refusal, match="has items"):
        decisions.decide(rows(batch)[0], Action.REMOVE, "ann")
    assert decisions.decide_all(batch, batch.records.all(), Action.REMOVE, "ann").done == 2
    catalog.put(2, book("001 v102", "003 Vnd", "952 $pY"))
    assert commit(batch) == {"waiting": 2, "withdrawn": 1}
    assert list(catalog.contents()) == [1, 2]


@pytest.mark.parametrize("action", [Action.ADD, Action.REPLACE, Action.KEEP])
def test_no_decision_imports_a_withdrawal(catalog, action):
    catalog.add(book(*NUMBER))
    batch = stage(withdrawal(*NUMBER), on_match="add")
    with pytest.raises(Refusal, match="not imported"):
        decisions.decide(rows(batch)[0], action, "ann")
    assert decisions.decide_all(batch, batch.records.all(), action, "ann").done == 0


def test_an_ordinary_record_cannot_remove_its_match(catalog):
    catalog.add(book(isbn=isbn(1)))
    with pytest.raises(Refusal, match="does not withdraw"):
        decisions.decide(rows(stage(book(isbn=isbn(1))))[0], Action.REMOVE, "ann")


def test_a_deleted_oai_header_is_a_withdrawal_when_staged_and_nothing_when_loaded(catalog):
    catalog.add(book(*NUMBER))
    [row] = rows(stage(OAI, rule=None))
    assert (row.deleted, row.outcome, row.target_id) == (True, "review", 1)
    loaded = finish(receiving.receive_catalog(as_file(OAI), "oai.xml")).result
    assert loaded == {"loaded": 0, "invalid": 1}


def test_within_one_file_the_later_word_counts(catalog):
    sent, taken_back = book(isbn=isbn(1)), withdrawal(f"020 $a{isbn(1)}")
    assert outcomes(stage(sent, taken_back)) == ["withdrawn_later", "new"]
    assert commit(stage(taken_back, sent)) == {"ignored": 1, "added": 1}


def test_the_review_page_offers_only_what_can_be_done(catalog, librarian_client):
    catalog.add(book(*NUMBER, OURS, "952 $pX"))
    [row] = rows(stage(withdrawal(*NUMBER)))
    page = librarian_client.get(row.get_absolute_url()).text
    offered = [name for name in Action.values if f'name="action" value="{name}"' in page]
    assert offered == ["ignore", "unlink"]
    address = reverse("admin:imports_batch_decide", args=[row.batch_id, 1])
    librarian_client.post(address, {"action": "unlink", "target": 1, "version": row.version})
    approval = librarian_client.get(reverse("admin:imports_batch_approve", args=[row.batch_id]))
    assert "Withdraw 1 record" in approval.text


@pytest.mark.parametrize("held", ["866 $av.1", "863 $81.1$a1", "949 $i3100", "945 $i3100"])
def test_embedded_holdings_and_other_systems_items_count_as_items(catalog, held):
    catalog.add(book(*NUMBER, held))
    with pytest.raises(Refusal, match="has items"):
        decisions.decide(rows(stage(withdrawal(*NUMBER)))[0], Action.REMOVE, "ann")


@pytest.mark.parametrize(
    ("held", "removed"),
    [
        ((*NUMBER, OURS), 1),
        (("001 o7", "003 Other", OURS), 1),
        ((*NUMBER, OURS, OTHERS), 0),
        (("001 o7", "003 Other", OTHERS), 0),
    ],
)
def test_removing_in_bulk_spares_what_another_provider_supplies(
    catalog, librarian_client, held, removed
):
    described = (f"020 $a{isbn(1)}", "245 10$aOwls")
    catalog.add(marc(*held, *described))
    batch = stage(withdrawal(*NUMBER, *described))
    assert outcomes(batch) == ["withdrawn"]
    page = librarian_client.get(rows(batch)[0].get_absolute_url()).text
    assert ("another provider" in page) is not bool(removed)
    assert decisions.decide_all(batch, batch.records.all(), Action.REMOVE, "ann").done == removed


def test_a_number_in_two_providers_links_names_neither(catalog):
    catalog.add(book(*NUMBER, OURS, "856 40$uhttps://other.example/doc/v101"))
    with pytest.raises(Refusal, match="no link"):
        decisions.decide(rows(stage(withdrawal(*NUMBER)))[0], Action.UNLINK, "ann")


def test_a_deleted_oai_header_finds_its_whole_identifier_in_001(catalog):
    catalog.add(book("001 oai:vendor.example:v101"))
    assert [row.target_id for row in rows(stage(OAI, rule=None))] == [1]


def test_a_removal_is_not_undone_beside_the_same_record_sent_again(catalog):
    catalog.add(book(*NUMBER))
    removal = stage(withdrawal(*NUMBER))
    decisions.decide(rows(removal)[0], Action.REMOVE, "ann")
    commit(removal)
    again = stage(book(*NUMBER))
    commit(again)
    assert (revert(removal), list(catalog.contents())) == ({"conflicts": 1}, [2])
    revert(again)
    assert (revert(removal), list(catalog.contents())) == ({"restored": 1}, [1])
