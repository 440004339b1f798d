"""Collections as OCLC sends them: records merged into others, and one record for each provider."""

import pytest

from feeds.models import Member
from imports import jobs
from imports.models import Action
from imports.review import decisions, editing
from matching.models import Matcher
from records.record import Record
from records.text import to_text
from tests.builders import field
from tests.cases import records
from tests.feeds.steps import edit, links, memberships, sold, take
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


def test_a_merged_member_waits_if_the_import_holds_the_surviving_record_back(catalog):
    take("V", *MERGE[0], rule=None)
    batch = stage(*MERGE[1], collection="V", rule=None)
    edit(catalog, 2, add=["590 $aOurs"])
    assert (commit(batch), outcomes(batch)) == ({"waiting": 2}, ["edited", "merged_away"])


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
    "last",
    [
        "952 $aCPL$yBK$p301",
        "505 0#$aNew contents",
        "856 40$3Beta Reader$uhttps://beta.example/t/56",
    ],
)
def test_a_copy_that_brings_more_than_its_providers_links_waits(catalog, last):
    third = BETA.with_fields([*BETA.fields[: -1 if last[0] == "8" else None], field(last)])
    assert commit(stage(ALPHA, BETA, third, collection="V", rule=None))["waiting"] == 1


def test_no_link_is_lost_to_a_copy_with_an_item(catalog):
    take("V", ALPHA, BETA, rule=None, complete=True)
    shelved = BETA.with_fields([*BETA.fields, field("952 $aCPL$yBK$p301")])
    batch = take("V", ALPHA, shelved, rule=None, complete=True)
    assert all_links(catalog) == [A, B]
    decisions.decide(rows(batch)[1], Action.REPLACE, "ann")
    commit(batch)
    assert (all_links(catalog), catalog[1].values("952", "p")) == ([A, B], ["301"])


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


@pytest.mark.parametrize("host", ["alpha.example", "alpha-books.example"])
def test_one_providers_new_address_leaves_the_others_link(catalog, host):
    take("V", ALPHA, BETA, rule=None)
    moved = field(f"856 40$3Alpha Books$uhttps://{host}/new")
    take("V", with_status(ALPHA, "c").with_fields([*ALPHA.fields[:-1], moved]), rule=None)
    assert all_links(catalog) == [f"https://{host}/new", B]


def test_a_delete_for_another_provider_can_be_taken_as_one_for_the_title(catalog):
    take("V", BETA, rule=None)
    batch = stage(ALPHA_GONE, collection="V", rule=None)
    decisions.decide(rows(batch)[0], Action.UNLINK, "ann")
    commit(batch)
    assert (all_links(catalog), memberships()) == ([], [])


def test_a_title_that_oclc_has_renumbered_takes_the_new_number(catalog):
    take("V", ALPHA, rule=None)
    fields = with_status(Record(ALPHA.text.replace("900000301", "900000999")), "c").fields
    take("V", ALPHA.with_fields([*fields[:4], field("019 $a900000301"), *fields[4:]]), rule=None)
    assert catalog[1].control_number == "ocn900000999"


def test_another_volume_that_is_added_leaves_the_first_in_the_collection(catalog):
    take("V", sold("a", 1))
    volume = Record(sold("a", 1, path="v2").text.replace("\x1e001a1", "\x1e001a2"))
    batch = stage(volume, collection="V")
    assert outcomes(batch) == ["renumbered"]
    decisions.decide(rows(batch)[0], Action.ADD, "ann")
    commit(batch)
    assert [each[1:3] for each in memberships()] == [("a1", 1), ("a2", 2)]


def linked(record, *addresses):
    return record.with_fields([*record.fields[:-1], *(field(f"856 40$u{e}") for e in addresses)])


def test_two_publishers_behind_one_resolver_are_two_providers(catalog):
    dois = ["https://doi.org/10.1007/978-1", "https://doi.org/10.4324/978-1"]
    for each in dois:
        take("V", linked(ALPHA, each), rule=None)
    assert all_links(catalog) == dois


def test_a_delete_takes_only_the_link_that_it_names_even_at_one_host(catalog):
    take("V", linked(ALPHA, A, f"{A}/2"), rule=None)
    take("V", linked(ALPHA_GONE, A), rule=None)
    assert all_links(catalog) == [f"{A}/2"]


def test_matching_again_leaves_an_edit_to_the_gathered_links(catalog):
    batch = stage(ALPHA, BETA, collection="V", rule=None)
    editing.edit(rows(batch)[0], to_text(ALPHA), "ann")
    finish(jobs.match_again(batch, Matcher.by_code("OCLC")))
    commit(batch)
    assert all_links(catalog) == [A]


def test_an_edit_leaves_the_gathered_links_the_vendors(catalog):
    batch = stage(ALPHA, BETA, collection="V", rule=None)
    editing.edit(rows(batch)[0], editing.as_text(rows(batch)[0]).replace("Boston", "Salem"), "ann")
    commit(batch)
    take("V", ALPHA, rule=None, complete=True)
    assert all_links(catalog) == [A]


def test_a_title_that_waits_says_what_contradicts(catalog):
    take("V", ALPHA, rule=None)
    batch = stage(Record(ALPHA.text.replace("Bees in winter", "Owls")), collection="V", rule=None)
    assert rows(batch)[0].explanation.endswith("another title's. Differs in title.")


def test_a_person_may_still_remove_the_whole_record(catalog):
    take("V", ALPHA, BETA, rule=None)
    batch = stage(ALPHA_GONE, collection="V", rule=None)
    decisions.decide(rows(batch)[0], Action.REMOVE, "ann")
    commit(batch)
    assert (catalog.contents(), memberships()) == ({}, [])
