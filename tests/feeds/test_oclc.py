"""Collections as OCLC sends them: records merged into others, and one record for each provider."""

import pytest

from feeds.models import Member
from imports import jobs
from imports.models import Action
from imports.review import decisions
from matching.models import Matcher
from records.record import Record
from tests.builders import field
from tests.cases import records
from tests.feeds.steps import links, memberships, take
from tests.fixtures import commit, finish, outcomes, revert, rows, stage

MERGE, PROVIDERS = (
    [records(f"merging/{case}", f"month{n}.mrk") for n in (1, 2, 3)]
    for case in ("oclc-merge-both-held", "oclc-record-per-provider")
)
[ALPHA], [BETA], [ALPHA_GONE] = PROVIDERS
A, B = links(ALPHA)[0], links(BETA)[0]


def with_status(record, status):
    return Record(record.text[:5] + status + record.text[6:])


def all_links(catalog):
    return sorted(link for each in catalog.contents().values() for link in links(each))


def test_a_member_merged_into_another_is_withdrawn(catalog):
    take("V", *MERGE[0], rule=None)
    before = catalog.contents(), memberships()
    second = stage(*MERGE[1], collection="V", rule=None)
    assert outcomes(second) == ["matched", "record_goes"]
    assert "has merged this title into another" in rows(second)[1].explanation
    commit(second)
    assert all_links(catalog) == ["https://a.example/orch", "https://b.example/orch"]
    third = take("V", *MERGE[2], rule=None)
    assert (catalog.contents(), memberships()) == ({}, [])
    for batch in (third, second):
        revert(batch)
    assert (catalog.contents(), memberships()) == before


def test_a_delete_of_the_survivor_takes_the_merged_member_too(catalog):
    take("V", *MERGE[0], rule=None)
    take("V", *MERGE[2], rule=None)
    assert catalog.contents() == {}


def test_a_merged_member_waits_if_its_link_would_be_lost(catalog):
    take("V", *MERGE[0], rule=None)
    [survivor] = MERGE[1]
    fields = [each for each in survivor.fields if "a.example" not in each.text]
    batch = take("V", survivor.with_fields(fields), rule=None)
    assert outcomes(batch) == ["matched", "merged_away"]
    assert "https://a.example/orch" in all_links(catalog)


def test_a_merged_member_waits_if_the_surviving_record_is_skipped(catalog):
    take("V", *MERGE[0], rule=None)
    batch = stage(*MERGE[1], collection="V", rule=None)
    decisions.decide(rows(batch)[0], Action.IGNORE, "ann")
    assert commit(batch) == {"ignored": 1, "waiting": 1}
    assert "https://a.example/orch" in all_links(catalog)


@pytest.mark.parametrize("files", [[[ALPHA], [BETA]], [[ALPHA, BETA]], [[ALPHA], [ALPHA, BETA]]])
def test_a_record_sent_for_each_provider_gathers_their_links(catalog, files):
    for each in files:
        assert not commit(stage(*each, collection="V", rule=None)).get("waiting")
    assert (all_links(catalog), Member.objects.count()) == ([A, B], 1)
    for each in (ALPHA, BETA, with_status(ALPHA, "c")):
        assert commit(stage(each, collection="V", rule=None)) == {"unchanged": 1}


@pytest.mark.parametrize(
    "last", ["952 $aCPL$yBK$p301", "856 40$3Beta Reader$uhttps://beta.example/t/56"]
)
def test_a_copy_that_brings_more_than_its_providers_links_waits(catalog, last):
    third = BETA.with_fields([*BETA.fields[: -1 if last[0] == "8" else None], field(last)])
    assert commit(stage(ALPHA, BETA, third, collection="V", rule=None))["waiting"] == 1


def test_a_delete_with_one_link_takes_only_that_link(catalog):
    take("V", ALPHA, BETA, rule=None)
    before = catalog.contents(), memberships()
    batch = take("V", ALPHA_GONE, rule=None)
    assert (outcomes(batch), all_links(catalog)) == (["record_stays"], [B])
    assert outcomes(take("V", ALPHA_GONE, rule=None)) == ["other_provider"]
    last = take("V", with_status(BETA, "d"), rule=None)
    assert (catalog.contents(), memberships()) == ({}, [])
    for each in (last, batch):
        revert(each)
    assert (catalog.contents(), memberships()) == before


def test_the_deletes_of_both_providers_in_one_file_take_the_record(catalog):
    take("V", ALPHA, BETA, rule=None)
    take("V", ALPHA, BETA, rule=None, deletes=True)
    assert catalog.contents() == {}


def test_a_complete_set_has_all_the_providers(catalog):
    take("V", ALPHA, BETA, rule=None, complete=True)
    again = stage(ALPHA, BETA, collection="V", rule=None, complete=True)
    finish(jobs.match_again(again, Matcher.by_code("OCLC")))
    assert commit(again) == {"unchanged": 1, "ignored": 1}
    take("V", BETA, rule=None, complete=True)
    assert all_links(catalog) == [B]


def test_a_corrected_record_with_a_new_host_has_moved(catalog):
    take("V", ALPHA, rule=None)
    take("V", with_status(BETA, "c"), rule=None)
    assert all_links(catalog) == [B]


def test_one_providers_new_address_leaves_the_others_link(catalog):
    take("V", ALPHA, BETA, rule=None)
    moved = field("856 40$3Alpha Books$uhttps://alpha.example/new")
    take("V", with_status(ALPHA, "c").with_fields([*ALPHA.fields[:-1], moved]), rule=None)
    assert all_links(catalog) == ["https://alpha.example/new", B]


def test_a_person_may_still_remove_the_whole_record(catalog):
    take("V", ALPHA, BETA, rule=None)
    batch = stage(ALPHA_GONE, collection="V", rule=None)
    decisions.decide(rows(batch)[0], Action.REMOVE, "ann")
    commit(batch)
    assert (catalog.contents(), memberships()) == ({}, [])
