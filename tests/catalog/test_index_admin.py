import json

import pytest
from django.core.management import CommandError, call_command
from django.forms import model_to_dict
from django.urls import reverse
from kombu.exceptions import OperationalError

from catalog import tasks
from catalog.indexing import reindexing
from catalog.indexing.index_use import IndexInUse
from catalog.models import Index, Key
from config.serving import worker
from matching.models import Matcher
from tests.builders import book
from tests.fixtures import commit, revert, stage

LIST = "admin:catalog_index_changelist"
VENDOR = {"name": "vendor", "label": "Vendor", "record_type": "biblio", "kind": "control"}


def url(page, *args):
    return reverse(f"admin:catalog_index_{page}", args=args)


def keys(index):
    return sorted(Key.objects.filter(index_id=index.pk).values_list("value", flat=True))


@pytest.fixture
def vendor(catalog):
    index = Index.objects.create(**VENDOR, aliases="vn spare", marc21="037$a")
    catalog.add(*(book(f"037 $aV{number}") for number in range(4)))
    return index


@pytest.fixture
def rule(vendor):
    matcher = Matcher.from_dump(
        {"code": "SUPPLIER", "matchpoints": [{"index": "VN,phr", "score": 1000}]}
    )
    matcher.store()
    return matcher


@pytest.fixture
def post(librarian_client, django_capture_on_commit_callbacks):
    def send(address, data):
        with django_capture_on_commit_callbacks(execute=True):
            return librarian_client.post(address, data)

    return send


def change(post, index, **changes):
    return post(url("change", index.pk), model_to_dict(index) | changes)


def test_a_new_index_is_built_from_the_catalogue(catalog, post):
    catalog.add(book("037 $aV1"))
    post(url("add"), VENDOR | {"marc21": "037$a"})
    index = Index.objects.get(name="vendor")
    assert (keys(index), index.built_up_to) == (["v1"], None)


@pytest.mark.parametrize(
    ("typed", "message"),
    [({}, "at least one"), ({"marc21": "37"}, "not a selector"), ({"name": "nb"}, "already names")],
)
def test_a_faulty_index_is_explained_and_not_saved(post, typed, message):
    assert message in post(url("add"), VENDOR | typed).text
    assert not Index.objects.filter(label="Vendor").exists()


def test_a_broker_that_is_down_does_not_lose_the_save(vendor, post, monkeypatch):
    def refuse(**options):
        raise OperationalError("down")

    monkeypatch.setattr(tasks.rebuild_indexes, "apply_async", refuse)
    assert change(post, vendor, marc21="245$a").status_code == 302
    vendor.refresh_from_db()
    assert (vendor.marc21, vendor.built_up_to) == ("245$a", 0)


def test_the_list_shows_how_far_a_rebuild_has_come(vendor, staff_client, monkeypatch):
    monkeypatch.setattr(reindexing, "CHUNK", 1)
    reindexing.invalidate([vendor.pk])
    reindexing.step()
    assert "Rebuilding, 25%" in staff_client.get(reverse(LIST), {"q": "spare"}).text


def test_librarians_but_not_staff_can_rebuild(vendor, post, staff_client):
    Key.objects.filter(index_id=vendor.pk).delete()
    action = {"action": "rebuild", "_selected_action": vendor.pk}
    staff_client.post(reverse(LIST), action)
    assert not reindexing.pending()
    post(reverse(LIST), action)
    assert len(keys(vendor)) == 4


def test_deleting_an_index_removes_its_keys(vendor, post):
    assert keys(vendor)
    post(url("delete", vendor.pk), {"post": "yes"})
    assert keys(vendor) == []
    assert not Index.objects.filter(name="vendor").exists()


@pytest.mark.parametrize(
    "changes", [{"name": "other"}, {"record_type": "authority"}, {"aliases": "spare"}]
)
def test_a_change_that_would_break_a_rule_is_refused(vendor, rule, post, changes):
    assert "It is used by rule SUPPLIER" in change(post, vendor, **changes).text
    assert model_to_dict(Index.objects.get(pk=vendor.pk)) == model_to_dict(vendor)


def test_an_alias_that_no_rule_uses_can_be_dropped(vendor, rule, post):
    assert change(post, vendor, aliases="vn").status_code == 302


def test_an_index_in_use_is_not_deleted_alone_or_among_others(vendor, rule, post):
    alone = post(url("delete", vendor.pk), {"post": "yes"})
    action = {"action": "delete_selected", "_selected_action": vendor.pk, "post": "yes"}
    assert "rule SUPPLIER" in alone.text
    assert "rule SUPPLIER" in post(reverse(LIST), action).text
    assert len(keys(vendor)) == 4


def test_a_batch_holds_its_index_while_it_can_be_committed(vendor, rule):
    batch = stage(book("037 $aV9"), rule=rule)
    rule.delete()
    with pytest.raises(IndexInUse, match=rf"batch {batch.pk} \(vendor.mrc\)"):
        vendor.delete()
    commit(batch)
    vendor.name = "other"
    vendor.save()
    revert(batch)
    with pytest.raises(IndexInUse, match="batch"):
        vendor.delete()


def test_a_committed_batch_holds_its_index_while_records_wait(catalog, vendor, rule):
    catalog.add(book("037 $aV1"))
    assert commit(stage(book("037 $aV1"), rule=rule))["waiting"] == 1
    rule.delete()
    with pytest.raises(IndexInUse, match="batch"):
        vendor.delete()


def test_the_barcode_index_stays(post):
    barcode = Index.objects.get(name="barcode")
    assert "It is used by Dovetail itself" in change(post, barcode, name="other").text
    with pytest.raises(IndexInUse):
        barcode.delete()


def test_the_workers_watch_finishes_an_abandoned_rebuild(vendor, monkeypatch):
    monkeypatch.setattr(worker.connections, "close_all", lambda: None)
    reindexing.invalidate([vendor.pk])
    worker.resume_jobs()
    worker.resume_jobs()
    assert not reindexing.pending()


def test_the_sweep_sends_few_messages_to_busy_workers(vendor, monkeypatch):
    sent, now = [], [0]
    monkeypatch.setattr(tasks, "monotonic", lambda: now[0])
    monkeypatch.setattr(tasks.rebuild_indexes, "apply_async", lambda **_: sent.append(now[0]))
    reindexing.invalidate([vendor.pk])
    sweep = tasks.Sweep()
    for second in range(0, 400, 5):
        now[0] = second
        sweep()
    assert sent == [5, 35, 95, 215]


def test_reindex_rebuilds_an_index_by_any_of_its_names(vendor, capsys):
    Key.objects.filter(index_id=vendor.pk).delete()
    call_command("reindex", "VN", "--json")
    assert json.loads(capsys.readouterr().out) == {"indexes": 1, "records": 4}
    assert len(keys(vendor)) == 4
    with pytest.raises(CommandError, match="no index named nonesuch"):
        call_command("reindex", "nonesuch")
