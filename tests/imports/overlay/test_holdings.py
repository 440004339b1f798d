import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from imports.shipped_overlay_sets import KEEP_LOCAL_WORK, ONLY_ADD, SHIPPED_SETS
from records.merging.policies.overlay import overlay
from records.merging.review.choices import apply_choices
from records.merging.review.losses import is_much_thinner, lost_tags
from records.merging.rules import PROTECT, OverlayRules, Rule
from records.pica.levels import Levels
from records.reading import read
from records.text import from_text
from tests.fixtures import commit, outcomes, revert, stage


def pica(text):
    return from_text(text.replace("; ", "\n"))


def overlaid(old, new, rules=KEEP_LOCAL_WORK):
    result = overlay(pica(old), pica(new), rules)
    assert overlay(result, pica(new), rules) is result
    return result


def test_the_ppn_and_other_libraries_holdings_survive():
    assert overlaid("003@ $01; 021A $aOld; 101@ $a20; 203@/01 $07", "003@ $02; 021A $aNew") == pica(
        "003@ $01; 003D $02; 021A $aNew; 101@ $a20; 203@/01 $07"
    )


def test_a_copy_replaces_the_one_with_its_epn_and_only_a_clash_is_renumbered():
    assert overlaid(
        "003@ $01; 101@ $a20; 145Z $aX; 203@/01 $07; 209A/01 $aOld; 208@/01 $aGone; 203@/02 $08",
        "003@ $01; 101@ $a20; 203@/01 $05; 203@/03 $06; 203@/09 $07; 209A/09 $aNew; 101@ $a30",
    ) == pica(
        "003@ $01; 101@ $a20; 145Z $aX; 203@/01 $07; 209A/01 $aNew; 203@/02 $08; 203@/03 $06; "
        "203@/04 $05; 101@ $a30"
    )


def test_a_bare_iln_does_not_cost_the_library_its_name():
    assert overlaid("101@ $a20$dKiel", "101@ $a20; 145Z $aX") == pica("101@ $a20$dKiel; 145Z $aX")


def test_holdings_with_no_iln_go_by_their_epn_or_stand_apart():
    old = "003@ $01; 101@ $a20; 203@/01 $07"
    assert overlaid(old, "003@ $01; 203@/01 $07; 209A/01 $aA") == pica(f"{old}; 209A/01 $aA")
    assert overlaid(old, "003@ $01; 203@/01 $08") == pica(old.replace("101@", "203@/01 $08; 101@"))


def test_an_occurrence_is_part_of_a_fields_identity():
    rules = OverlayRules("", (Rule("045F", ONLY_ADD.rules[0].switches._replace(append=False)),))
    assert overlaid("045F $a1", "045F $a2; 045F/01 $a3", rules) == pica("045F $a1; 045F/01 $a3")
    assert lost_tags(pica("045F/01 $a1"), pica("045F/02 $a1")) == ["045F"]


def test_rules_reach_a_copy_that_is_replaced():
    old, rules = (
        "101@ $a20; 203@/01 $07; 209A/01 $aOurs",
        OverlayRules("", (Rule("209.", PROTECT),)),
    )
    assert overlaid(old, old.replace("Ours", "Theirs"), rules) == pica(old)


def test_subfield_5_marks_nothing_as_local():
    assert overlaid("037A $aa$534", "037A $ab$534") == pica("037A $ab$534")


def test_a_new_date_is_no_change_but_a_new_issn_is():
    old = pica("001B $01; 005A $01")
    assert overlay(old, pica("001B $02; 005A $01"), KEEP_LOCAL_WORK) is old
    assert overlay(old, pica("001B $01; 005A $02"), KEEP_LOCAL_WORK) != old


def test_choices_stay_within_their_library():
    old = pica("003@ $01; 101@ $a20; 203@/01 $07; 101@ $a30; 203@/01 $08; 208@/01 $aOld")
    new = pica(
        "003@ $01; 101@ $a20; 203@/01 $07; 208@/01 $aOld; "
        "101@ $a30; 203@/01 $08; 101@ $a40; 203@/01 $09"
    )
    result = overlay(old, new, KEEP_LOCAL_WORK)
    assert lost_tags(old, result) == ["208@"]
    assert apply_choices(
        old, result, pica("208@/01 $aOld").fields, pica("101@ $a40").fields
    ) == pica(
        "003@ $01; 101@ $a20; 203@/01 $07; 208@/01 $aOld; 101@ $a30; 203@/01 $08; 208@/01 $aOld"
    )


COPIES = st.dictionaries(st.integers(1, 4), st.tuples(st.integers(1, 5), st.sampled_from("AB")))
TITLES = st.dictionaries(st.integers(1, 3), COPIES).map(
    lambda libraries: pica(
        "003@ $01"
        + "".join(
            f"; 101@ $a{iln}"
            + "".join(
                f"; 203@/0{n} $0{epn}; 209A/0{n} $a{mark}"
                for n, (epn, mark) in {
                    n: copy
                    for n, copy in copies.items()
                    if n == min(m for m in copies if copies[m][0] == copy[0])
                }.items()
            )
            for iln, copies in libraries.items()
        )
    )
)


def holdings(record):
    return [(local.iln, copy.epn) for local in Levels.of(record).locals for copy in local.copies]


@seed(1)
@settings(max_examples=80, deadline=None)
@given(TITLES, TITLES, st.sampled_from([each.rules for each in SHIPPED_SETS.values()]))
def test_no_copy_is_lost_doubled_or_moved(old, new, rules):
    result = overlay(old, new, rules)
    assert sorted(holdings(result)) == sorted({*holdings(old), *holdings(new)})
    assert overlay(result, new, rules) is result


@pytest.fixture
def bgb(shared_data):
    with (shared_data / "pica/PICA-Data/bgb.example").open("rb") as stream:
        return next(read(stream)).record


def test_a_title_is_staged_committed_and_reverted(catalog, bgb):
    record_id = catalog.add(bgb)
    title = [field for field in Levels.of(bgb).title if field.tag != "003@"]
    ours = pica("003@ $099; 047I $aSummary; 101@ $a252; 203@/01 $0123").fields
    batch = stage(bgb.with_fields(title + ours), format="pica-plain")
    assert outcomes(batch) == ["matched"]
    commit(batch)
    result = catalog[record_id]
    assert (result.control_number, result.first("047I", "a")) == ("52733281X", "Summary")
    assert sorted(holdings(result)) == sorted([*holdings(bgb), ("252", "123")])
    assert lost_tags(bgb, result) == []
    revert(batch)
    assert catalog[record_id] == bgb


def test_kept_holdings_do_not_hide_a_thin_description(bgb):
    assert is_much_thinner(bgb, overlay(bgb, pica("021A $aBGB"), KEEP_LOCAL_WORK))
