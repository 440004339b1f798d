"""The reported cases, each staged with the defaults and committed."""

import pytest

from imports.shipped_overlay_sets import KEEP_LOCAL_WORK
from matching.models import Matcher
from matching.rules import rule_json
from records.merging.policies.overlay import overlay
from records.record import Flavour
from tests.builders import field, marc
from tests.cases import records
from tests.fixtures import commit, outcomes, stage


@pytest.fixture(params=[[], ["XxU"]], ids=["no codes", "own codes"])
def imported(request, catalog, settings):
    """The held record, before and after importing these files."""
    settings.DOVETAIL_INSTITUTION_CODES = request.param

    def run(case, held="catalogue.mrk", files=("incoming.mrk",), rule=None):
        [before] = records(f"overlay/{case}", held)
        number = catalog.add(before)
        for name in files:
            kind = "pica-plain" if name.endswith(".pp") else "marc"
            batch = stage(*records(f"overlay/{case}", name), rule=rule, format=kind)
            assert outcomes(batch)[0] == "matched"
            commit(batch)
        return before, catalog[number]

    return run


def test_our_numbers_survive_and_the_oclc_number_is_added(imported):
    _before, after = imported("vendor-035-lost")
    assert (after.control("001"), after.control("003")) == ("yb5550001", "VndB")
    assert after.values("035", "a") == ["(VndB)yb5550001", "(OurOld)b10044417", "(OCoLC)90000011"]
    assert len(after.texts("650")) == 2


def test_copy_notes_survive_and_another_librarys_note_stays_out(imported):
    before, after = imported("copy-notes")
    assert after.fields == [each for each in before.fields if each.tag != "500"]


def test_unchanged_headings_keep_our_links_and_the_vendors_stay_out(imported):
    before, after = imported("authority-links")
    assert after.texts("100") == before.texts("100")
    assert after.texts("650") == [*before.texts("650"), field("650 #0$aWater-power.").text]


def test_our_authority_fields_stay_and_the_agencys_own_arrive(imported):
    _before, after = imported("authority-local-refs")
    assert {each for each in after.fields if each.tag > "600"} == {
        field("644 $af$5DLC"),
        field("645 $at$5DLC"),
        field("646 $as$5DLC"),
        field("646 $ac$5XxU"),
        field("667 $aNumbering restarts in 2020."),
        field("690 $aClass together here."),
    }


def test_the_original_script_survives_a_romanised_update(imported):
    before, after = imported("880-lost")
    assert after == before


def test_both_scripts_survive_in_pica(imported):
    _before, after = imported("two-scripts", "catalogue.pp", ("incoming.pp", "update.pp"))
    assert [after] == records("overlay/two-scripts", "update.pp")


def test_both_scripts_survive_in_unimarc(imported):
    _before, after = imported(
        "two-scripts", "unimarc-catalogue.mrk", ("unimarc-update.mrk",), rule="ISBN"
    )
    assert [after] == records("overlay/two-scripts", "unimarc-update.mrk")


def test_a_held_link_takes_the_corrected_address_and_note(imported):
    _before, after = imported("link-corrected")
    assert [after] == records("overlay/link-corrected", "incoming.mrk")


def test_order_data_does_not_displace_our_942(imported):
    before, after = imported("order-9xx")
    assert after.fields == before.fields


@pytest.mark.parametrize("flavour", [Flavour.MARC21, Flavour.UNIMARC])
def test_a_number_that_went_to_035_meets_the_next_files_001(catalog, flavour):
    def numbered(agency, number):
        if flavour is Flavour.MARC21:
            return marc(f"001 {number}", f"003 {agency}", "245 $aSalt roads")
        return marc(f"001 {number}", "200 $aSalt roads", f"801 $b{agency}", flavour=flavour)

    ours, theirs = numbered("VndA", "a-1"), numbered("DE-101", "b1")
    catalog.add(overlay(ours, theirs, KEEP_LOCAL_WORK))
    point = {"index": "qualified-control-number", "score": 1000}
    moved = point | {"index": "other-control-number", "keys_from": point["index"]}
    rule = Matcher()
    rule.become(rule_json.load({"code": "EITHER", "matchpoints": [point, moved]})).store("", "")
    for record in (ours, theirs):
        assert outcomes(stage(record, rule=rule, format="marcxml")) == ["matched"]
