import gzip
import json
from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imports.shipped_overlay_sets import KEEP_LOCAL_WORK, ONLY_ADD, REPLACE_EVERYTHING
from records.merging.policies.overlay import overlay
from records.merging.review.choices import apply_choices
from records.merging.review.losses import is_much_thinner, lost_tags
from records.merging.rules import (
    OVERWRITE,
    PRESETS,
    PROTECT,
    Condition,
    OverlayError,
    OverlayRules,
    Preset,
    Rule,
    Switches,
    When,
)
from records.reading import read
from records.record import Flavour
from tests.builders import authority, field, marc

A, B, C = "650 #0$aOwls", "650 #0$aBats", "650 #0$aCats"
AZ, ZA = "650 #0$aOwls$zPeru", "650 #0$zPeru$aOwls"
NEW, BOTH = PRESETS[Preset.ADD_NEW], PRESETS[Preset.ADD_AND_APPEND]
UNDELETED = PRESETS[Preset.PROTECT_FROM_DELETION]
EVERY_SWITCH = [Switches(*on) for on in product((False, True), repeat=4)]


def rules(*rows):
    return OverlayRules("Test", tuple(Rule(*row) for row in rows))


KOHA_CASES = {
    "O1": (PROTECT, [A], [B], [A]),
    "O2": (PROTECT, [], [B], []),
    "O3": (OVERWRITE, [A, B], [C, B], [C, B]),
    "O4": (OVERWRITE, [A], [], []),
    "O5": (NEW, [], [B, C], [B, C]),
    "O6": (NEW, [A], [B], [A]),
    "O7": (BOTH, [A, B], [C, B], [A, B, C]),
    "O8": (BOTH, [A], [A + ".", "650 #4$aOwls"], [A, A + ".", "650 #4$aOwls"]),
    "O9": (BOTH, [AZ], [ZA], [AZ]),
    "O10": (OVERWRITE, [AZ], [ZA], [ZA]),
    "O11": (UNDELETED, [A, B], [], [A, B]),
    "O12": (UNDELETED, [A, B], [C], [C]),
    "O13": (Switches(False, False, True, False), [A], [B], []),
    "O14 corrected": (PROTECT, [A, A], [B], [A, A]),
    "O15 corrected": (BOTH, ["245 $aOld"], ["245 $aNew"], ["245 $aOld"]),
    "O16": (BOTH, ["001 x1"], ["001 y2"], ["001 x1"]),
    "one main entry": (BOTH, ["100 $aVane"], ["110 $aGuild"], ["100 $aVane"]),
    "items": (OVERWRITE, ["952 $p1"], ["952 $p2"], ["952 $p1"]),
    "record number": (OVERWRITE, ["999 $c7", "999 $ax"], ["999 $c8"], ["999 $c7"]),
}


@pytest.mark.parametrize("case", KOHA_CASES)
def test_the_switches_decide_tag_by_tag(case):
    switches, old, new, result = KOHA_CASES[case]
    assert overlay(marc(*old), marc(*new), rules(("*", switches))) == marc(*result)


def test_o17_an_exact_tag_beats_a_pattern_which_beats_the_star():
    chosen = rules(("690", PROTECT), ("6..", OVERWRITE), ("*", PROTECT))
    result = overlay(marc("500 $aP", A, "690 $aL"), marc("500 $aQ", B, "690 $aM"), chosen)
    assert result == marc("500 $aP", B, "690 $aL")


def test_o18_the_leader_is_the_incoming_one():
    incoming = marc(B, leader="00000cam a2200000   4500")
    assert overlay(marc(A), incoming, rules(("*", PROTECT))).leader[5] == "c"


def test_the_later_of_two_equal_rules_wins():
    assert overlay(marc(A), marc(B), rules(("6XX", OVERWRITE), ("6[45]\\d", PROTECT))) == marc(A)


@pytest.mark.parametrize(
    "condition",
    [
        Condition(When.INDICATOR_1, value="#"),
        Condition(When.INDICATOR_2, value="7"),
        Condition(When.HAS, "2"),
        Condition(When.EQUALS, "2", "Local"),
        Condition(When.CONTAINS, "a", "owl"),
    ],
)
def test_a_condition_beats_an_exact_tag_and_survives_json(condition):
    chosen = rules(("*", PROTECT, condition, Flavour.MARC21), ("650", OVERWRITE))
    loaded = OverlayRules.load(json.loads(json.dumps(chosen.dump())))
    local = "650 #7$aOwls$2local"
    assert loaded == chosen
    assert overlay(marc(local, "650 10$aBats"), marc(), loaded) == marc(local)


@pytest.mark.parametrize("tag", ["", "65", "6500", "6[", "LDR", "(.*)*x", ".{9999}", "(|)" * 15])
def test_a_tag_that_names_nothing_or_could_run_away_is_refused(tag):
    with pytest.raises(OverlayError):
        Rule(tag, PROTECT)


def test_records_of_different_kinds_are_not_merged():
    with pytest.raises(OverlayError, match="differ in format or type"):
        overlay(marc(A), authority("150 $aOwls"), KEEP_LOCAL_WORK)


def test_a_new_date_alone_is_no_change():
    existing = marc("005 2020", A, "590 $aOurs")
    assert overlay(existing, marc("005 2024", A), KEEP_LOCAL_WORK) is existing


def test_links_from_both_vendors_stay_and_a_shared_one_is_not_doubled():
    ours, theirs = "856 40$uhttp://a.example/1$zOn campus", "856 40$uhttps://b.example/1"
    incoming = marc(theirs, "856 40$uhttp://a.example/1")
    assert overlay(marc(ours), incoming, KEEP_LOCAL_WORK) == marc(ours, theirs)


def test_local_fields_stay_in_place_among_the_incoming_order_and_losses_are_listed():
    existing = marc("090 $aQL", "260 $aLima", "590 $aSigned", A, "700 $aVane$5XX", "949 $ax")
    brought = ["264 $aLima", "588 $aSeen", "500 $aNote", "651 $aPeru", "650 $aBats$xFood$0n1"]
    result = overlay(existing, marc(*brought), KEEP_LOCAL_WORK)
    assert result == marc(
        "090 $aQL", *brought[:3], "590 $aSigned", *brought[3:], "700 $aVane$5XX", "949 $ax"
    )
    assert lost_tags(existing, result) == ["260"]


@pytest.mark.parametrize("chosen", [KEEP_LOCAL_WORK, REPLACE_EVERYTHING, ONLY_ADD])
def test_control_fields_and_repeated_links_come_once(chosen):
    incoming = marc("007 cr", "007 ta", "856 $uhttp://a.example", "856 $uhttp://b.example")
    once = overlay(marc(), incoming, chosen)
    assert once == incoming
    assert overlay(once, incoming, chosen) is once


def test_authorities_and_unimarc_keep_their_own_numbers():
    result = overlay(authority("001 a", "003 A"), authority("001 b", "150 $aOwls"), KEEP_LOCAL_WORK)
    assert result == authority("001 a", "003 A", "035 $ab", "150 $aOwls")
    existing = marc("001 a", "390 $aOurs", "995 $f1", flavour=Flavour.UNIMARC)
    incoming = marc("001 b", "995 $f2", flavour=Flavour.UNIMARC)
    assert overlay(existing, incoming, KEEP_LOCAL_WORK) == marc(
        "001 a", "035 $ab", "390 $aOurs", "995 $f1", flavour=Flavour.UNIMARC
    )


def test_a_kept_field_keeps_its_880_and_an_arriving_pair_takes_another_number():
    existing = marc("590 $6880-01$aDar", "880 $6590-01$aДар")
    incoming = marc("245 $6880-01$aSol", "880 $6245-01/(N$aСоль")
    assert overlay(existing, incoming, KEEP_LOCAL_WORK) == marc(
        "245 $6880-02$aSol", "590 $6880-01$aDar", "880 $6590-01$aДар", "880 $6245-02/(N$aСоль"
    )


def test_protecting_880_holds_its_field_too():
    existing = marc("245 $6880-01$aSol", "880 $6245-01$aСоль")
    assert overlay(existing, marc("245 $aSalt"), rules(("880", PROTECT))) is existing
    assert overlay(existing, marc("245 $aSalt"), REPLACE_EVERYTHING) == marc("245 $aSalt")


TAGS = ["001", "007", "100", "110", "245", "500", "590", "650", "856", "952"]
TEXTS = ["$aA", "$aB", "$aA$zB", "$zB$aA", "$aA$5X", "$uU", "$uU$zB"]


@st.composite
def records(draw):
    row = st.tuples(st.sampled_from(TAGS), st.sampled_from(TEXTS), st.sampled_from([0, 0, 0, 1, 2]))
    lines, scripts = [], []
    for tag, text, script in draw(st.lists(row, max_size=8)):
        if tag < "010":
            lines.append(f"{tag} {text[2]}")
        elif script and tag != "952":
            number = len(scripts) + 1
            lines.append(f"{tag} $6880-0{number}{text}")
            scripts.append(f"880 $6{tag}-0{number}$aScript {script}")
        else:
            lines.append(f"{tag} {text}")
    return marc(*lines, *scripts)


any_rule = st.tuples(
    st.sampled_from([*TAGS, "880", "1XX", "5XX", "*", "*", "*"]),
    st.sampled_from(EVERY_SWITCH),
    st.sampled_from([None, None, Condition(When.HAS, "5")]),
)


@settings(max_examples=250, deadline=None)
@given(records(), records(), st.lists(any_rule, max_size=4))
def test_any_overlay_is_final_doubles_nothing_and_leaves_links_paired(existing, incoming, rows):
    chosen = rules(*rows)
    once = overlay(existing, incoming, chosen)
    assert overlay(once, incoming, chosen) is once
    for tags in (["001"], ["245"], ["100", "110"]):
        before, after = (sum(len(one.texts(tag)) for tag in tags) for one in (existing, once))
        assert after <= max(1, before)
    heads = [f.tag + link[3:] for f in once.fields if f.tag != "880" for link in f.values("6")]
    assert sorted(heads) == sorted(once.values("880", "6"))
    assert len({link[4:] for link in heads}) == len(heads)
    lookup = chosen.lookup(existing.flavour, existing.record_type)
    protected = [
        f for f in existing.fields if f.tag != "880" and lookup.rule(*f).switches == PROTECT
    ]
    remaining = iter(once.fields)
    assert all(one in remaining for one in protected)


@given(records(), records())
def test_protecting_everything_changes_nothing(existing, incoming):
    assert overlay(existing, incoming, rules(("*", PROTECT))) is existing


def test_real_revisions_settle_at_once_and_keep_local_fields(shared_data):
    def numbered(name):
        with gzip.open(shared_data / "gpo" / name) as stream:
            return {entry.record.control_number: entry.record for entry in read(stream)}

    def local(record):
        return [one for one in record.fields if one.tag[0] == "9" or one.values("5")]

    catalogue, batch = numbered("catalog.mrc.gz"), numbered("batch.mrc.gz")
    pairs = [(catalogue[number], batch[number]) for number in batch if number in catalogue]
    assert len(pairs) > 5000
    sets = [rules(("*", switches)) for switches in EVERY_SWITCH]
    for place, (existing, incoming) in enumerate(pairs):
        for chosen in (sets[place % len(sets)], KEEP_LOCAL_WORK):
            once = overlay(existing, incoming, chosen)
            assert overlay(once, incoming, chosen) is once
        assert Counter(local(once)) == Counter(local(existing))


def test_a_reviewer_keeps_and_drops_single_fields():
    existing = marc("100 $aVane", "245 $aOld", "500 $aNote", A)
    result = marc("110 $aGuild", "245 $aNew", A, B)
    keep, drop = [field("100 $aVane"), field("500 $aNote")], [field("245 $aNew"), field(B)]
    assert apply_choices(existing, result, keep, drop) is existing
    assert apply_choices(existing, result, [field(A), field(C)], [field(A), field(C)]) == result
    assert apply_choices(None, marc(A, B), [], [field(A)]) == marc(B)


def test_a_reviewers_choice_carries_the_880_with_it():
    existing = marc("500 $6880-01$aDar", "880 $6500-01$aДар")
    result = marc("245 $6880-01$aSol", "880 $6245-01$aСоль")
    assert apply_choices(existing, result, existing.fields[:1], result.fields[:1]) is existing
    both = apply_choices(existing, result, existing.fields[:1], [])
    assert both.values("880", "6") == ["245-01", "500-02"]
    assert both.values("500", "6") == ["880-02"]


def test_much_thinner_needs_both_half_the_text_and_six_fields():
    notes = [f"500 $aNote number {number}" for number in range(14)]
    assert is_much_thinner(marc(*notes), marc(*notes[:3]))
    assert not is_much_thinner(marc(*notes), marc(*notes[:8]))
    assert not is_much_thinner(marc(*notes[:6]), marc(*notes[:1]))
