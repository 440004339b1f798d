"""A conflict is a difference, and is applied to Koha's record as it then is."""

import pytest
from django.urls import reverse

from imports.models import Action, Batch
from imports.review import decisions
from imports.views.comparison import token
from records.items.fields import items_of
from tests.builders import field
from tests.fixtures import commit, outcomes, rows
from tests.ils.koha.steps import assert_in_step, held, ours, send, sync, titled
from tests.ils.steps import take_in

ITEMS = ("952 $aCPL$bCPL$yBK$p301$91", "952 $aCPL$bCPL$yBK$p302$92")


def rewrite(koha, old, new):
    record = koha.biblios[1].record
    koha.save_biblio(
        record.with_fields(field(new) if f == field(old) else f for f in record.fields), 1
    )


def meanwhile(koha):
    koha.pass_time(minutes=5)
    koha.edit_item(1, lost_status=1)
    del koha.items[2]
    rewrite(koha, "650 #0$aSalt", "650 #0$aSalt industry")
    sync()


@pytest.fixture
def conflict(koha):
    koha.load(held(1, "250 $a1st ed.", "650 #0$aSalt", *ITEMS))
    sync()
    take_in(titled(1, "250 $aFirst edition", "650 #0$aSalt"))
    koha.pass_time(minutes=5)
    rewrite(koha, "250 $a1st ed.", "250 $a1st edition")
    assert sync() == {"conflicts": 1}
    return Batch.objects.get(source_name="conflicts")


@pytest.mark.parametrize("decided", ["before", "after"])
def test_only_the_disputed_field_changes_whatever_koha_does_meanwhile(koha, conflict, decided):
    if decided == "after":
        meanwhile(koha)
    decisions.decide(rows(conflict)[0], Action.REPLACE, "ann")
    if decided == "before":
        meanwhile(koha)
    was = koha.exported(1)
    assert commit(conflict) == {"replaced": 1}
    assert send() == {"updated": 1}
    now = koha.exported(1)
    assert {f.tag for f in set(was.fields) ^ set(now.fields)} - {"005"} == {"250"}
    assert now.values("250", "a") == ["First edition"]
    assert (now.values("952", "1"), now.values("650", "a")) == (["1"], ["Salt industry"])
    assert_in_step(koha)


def test_a_decision_lapses_if_koha_changes_the_disputed_field_again(koha, conflict):
    decisions.decide(rows(conflict)[0], Action.REPLACE, "ann")
    koha.pass_time(minutes=5)
    rewrite(koha, "250 $a1st edition", "250 $a1st edition, corrected")
    sync()
    assert (commit(conflict), outcomes(conflict)) == ({"waiting": 1}, ["both_changed"])


def offered(client, batch):
    lines = client.get(rows(batch)[0].get_absolute_url()).context["comparison"].lines
    return [line for line in lines if line.keep or line.drop or line.effect != "same"]


def test_the_page_offers_only_what_is_in_dispute(koha, conflict, librarian_client):
    meanwhile(koha)
    assert [line.field.tag for line in offered(librarian_client, conflict)] == ["250"]
    items = librarian_client.get(rows(conflict)[0].get_absolute_url()).context["brief"][-1]
    assert items.cells[0] == items.cells[1]


def test_a_decision_taken_back_leaves_the_target(conflict, librarian_client):
    decide = reverse("admin:imports_batch_decide", args=[conflict.pk, 1])
    librarian_client.post(decide, {"action": "replace", "target": 1})
    page = librarian_client.post(decide, {"action": "withdraw"}, follow=True).text
    assert ("Use our version" in page, "Accept as new" in page) == (True, False)


def test_an_item_in_dispute_is_chosen_like_a_field(koha, catalog, librarian_client):
    koha.load(held(1, "250 $a1st ed.", ITEMS[0] + "$oOLD"))
    sync()
    take_in(titled(1, "250 $aFirst edition", ITEMS[0] + "$oOURS"), item_action="replace")
    koha.pass_time(minutes=5)
    rewrite(koha, "250 $a1st ed.", "250 $a1st edition")
    koha.edit_item(1, callnumber="THEIRS")
    sync()
    batch = Batch.objects.get(source_name="conflicts")
    edition, item = offered(librarian_client, batch)
    assert (edition.field.tag, item.field.tag, item.repeatable) == ("250", "952", False)
    pick = {"pick-item": f"{token(item.existing)}:{token(item.planned)}"}
    decide = reverse("admin:imports_batch_decide", args=[batch.pk, 1])
    librarian_client.post(decide, {"action": "replace", "target": 1} | pick)
    commit(batch)
    record = ours(1).record
    assert record.values("250", "a") == ["First edition"]
    assert [each.values("o") for each in items_of(record)] == [["THEIRS"]]
