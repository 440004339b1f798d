import json
from io import StringIO

import pytest
from django.core.management import call_command

from catalog.models import CatalogRecord
from catalog.writer import Cause, Change, write
from imports import jobs
from imports.commit import cleaning
from imports.duplicates import deciding, grouping, searching
from imports.models import Batch, Job
from matching.engine.pools import Catalog
from matching.models import Matcher
from records.record import Flavour
from tests.builders import book, isbn, marc

pytestmark = pytest.mark.django_db


def add(*records):
    return write([Change(record) for record in records], Cause())


def run(*arguments):
    out = StringIO()
    call_command(*map(str, arguments), "--json", stdout=out)
    return json.loads(out.getvalue())


def found(rule="ISBN"):
    groups = run("duplicates", "--rule", rule)["groups"]
    return [([each["record_id"] for each in g["records"]], g["doubtful"]) for g in groups]


def everything():
    return {pk: bytes(data) for pk, data in CatalogRecord.objects.values_list("id", "data")}


def numbered(*serials):
    return book(*(f"020 $a{isbn(serial)}" for serial in serials))


@pytest.fixture
def batch():
    """Two pairs: records 1 and 2, and records 3 and 4."""
    add(*(book(f"952 $pB{n}", f"999 $c10{n}", isbn=isbn(n // 2), number=n + 1) for n in range(4)))
    return Batch.objects.get(pk=run("duplicates", "--rule", "ISBN")["batch"])


def test_groups_span_chunks_and_the_catalogue_is_unchanged(monkeypatch):
    monkeypatch.setattr(searching, "CHUNK", 2)
    add(*map(numbered, [1, 2, 3, 1, 2, 1]))
    before = everything()
    assert found() == [([1, 4, 6], False), ([2, 5], False)]
    assert everything() == before


@pytest.mark.parametrize("serials", [[(1,), (1, 2), (2,)], [(1,), (2,), (1, 2)]])
def test_a_record_that_links_unlike_ones_makes_the_group_doubtful(serials):
    add(*(numbered(*each) for each in serials))
    assert found() == [([1, 2, 3], True)]


def test_a_long_chain_is_not_one_group():
    add(*(numbered(n, n + 1) for n in range(6)))
    assert [ids for ids, _doubtful in found()] == [[1, 2], [3, 4], [5, 6]]


def test_a_huge_group_is_split_and_doubtful(monkeypatch):
    monkeypatch.setattr(grouping, "LARGEST", 12)
    add(*[numbered(1)] * 30)
    assert [(len(ids), doubtful) for ids, doubtful in found()] == [(12, True)] * 2 + [(6, True)]


def test_a_rule_of_checks_reads_the_catalogue_once(monkeypatch, tmp_path):
    side = {"components": [{"tag": "245", "subfields": "a"}]}
    rule = {"code": "T", "description": "", "record_type": "biblio", "threshold": 1}
    checks = [{"source_matchpoint": side, "target_matchpoint": side}]
    (tmp_path / "r.json").write_text(json.dumps(rule | {"matchpoints": [], "matchchecks": checks}))
    call_command("rules", "import", str(tmp_path / "r.json"), stdout=StringIO())
    scans, scan = [], Catalog.scan
    monkeypatch.setattr(Catalog, "scan", lambda *given: scans.append(1) or scan(*given))
    monkeypatch.setattr(searching, "CHUNK", 1)
    add(book(), book(title="Other"), book())
    assert (found("T"), len(scans)) == ([([1, 3], False)], 1)


def test_a_stopped_search_resumes(monkeypatch):
    monkeypatch.setattr(searching, "CHUNK", 2)
    add(*map(numbered, [1, 1, 2, 1, 2]))
    job = searching.start(Matcher.by_code("ISBN"))
    assert jobs.run(job, lambda now: now.done and jobs.cancel(now)).state == Job.State.CANCELLED
    assert run("resume", job.batch_id) == {"groups": 2}
    assert job.batch.members.count() == 5


def test_only_decided_groups_merge_and_undo_restores_every_byte(batch, librarian_client):
    before, group = everything(), batch.groups.first()
    seen = librarian_client.get(group.get_absolute_url()).context["seen"]
    choice = {"action": "merge", "keeper": 2, "ticked": [1, 2], "seen": seen}
    librarian_client.post(group.get_absolute_url(), choice)
    assert "Merge 1 group" in librarian_client.get(batch.get_absolute_url() + "approve/").text
    counts = run("commit", batch.pk)
    assert (counts["merged"], counts["removed"], counts["waiting"]) == (1, 1, 1)
    assert CatalogRecord.objects.get(pk=2).record.values("952", "p") == ["B1", "B0"]
    cleaning.clean(batch)
    lines = librarian_client.get(batch.get_absolute_url() + "groups/removed/").text.splitlines()
    assert lines[1:] == ["1,1,100,2,2,101,Salt roads,librarian"]
    assert run("revert", batch.pk) == {"restored": 2, "removed": 0, "conflicts": 0}
    assert everything() == before


def test_changed_and_locked_records_make_their_groups_wait(batch):
    deciding.accept_sure(batch, "ann")
    write([Change(book(title="Edited"), 2)], Cause())
    CatalogRecord.objects.filter(pk=4).update(locked=True)
    before = everything()
    assert run("commit", batch.pk)["waiting"] == 2
    changed, locked = batch.groups.all()
    assert "changed" in changed.obstacle
    assert "locked" in locked.obstacle
    assert everything() == before


def test_mixed_formats_wait():
    add(numbered(1), marc(f"010 $a{isbn(1)}", "200 $aSel", flavour=Flavour.UNIMARC))
    batch = Batch.objects.get(pk=run("duplicates", "--rule", "ISBN")["batch"])
    deciding.accept_sure(batch, "ann")
    assert run("commit", batch.pk)["waiting"] == 1
    assert "different formats" in batch.groups.get().obstacle


def test_an_edited_keeper_keeps_its_whole_group_merged(batch):
    deciding.accept_sure(batch, "ann")
    run("commit", batch.pk)
    write([Change(book("952 $pB0", "952 $pB1", title="Edited"), 1)], Cause())
    assert run("revert", batch.pk) == {"restored": 2, "removed": 0, "conflicts": 1}
    assert sorted(everything()) == [1, 3, 4]


def test_a_decision_from_a_stale_page_is_refused(batch, librarian_client):
    address = batch.groups.first().get_absolute_url()
    seen = librarian_client.get(address).context["seen"]
    write([Change(book(title="Edited"), 2)], Cause())
    choice = {"action": "merge", "keeper": 1, "ticked": [2], "seen": seen}
    assert "Look again" in librarian_client.post(address, choice, follow=True).text
    assert not batch.groups.exclude(decision="").exists()


def test_staff_may_only_look(batch, staff_client):
    search = batch.get_absolute_url().replace(str(batch.pk), "duplicates")
    group = batch.groups.first().get_absolute_url()
    for address in ("/", search, batch.get_absolute_url(), group):
        assert staff_client.get(address).status_code == 200
    for address in (search, group, batch.get_absolute_url() + "groups/accept/"):
        assert staff_client.post(address, {"action": "dismiss"}).status_code == 403


def test_report_gives_the_groups_and_then_the_removed_records(batch, tmp_path):
    file = tmp_path / "report"
    call_command("report", batch.pk, "--output", str(file))
    groups = map(json.loads, file.read_text().splitlines())
    assert [[each["record_id"] for each in g["records"]] for g in groups] == [[1, 2], [3, 4]]
    deciding.accept_sure(batch, "ann")
    run("commit", batch.pk)
    call_command("report", batch.pk, "--format", "csv", "--output", str(file))
    assert [row.split(",")[0] for row in file.read_text().splitlines()[1:]] == ["2", "4"]
