import gzip

import pytest

from imports.shipped_overlay_sets import KEEP_LOCAL_WORK, ONLY_ADD
from records.merging.policies.overlay import overlay
from records.merging.review.poorer import poorer
from records.reading import read
from records.record import Flavour
from records.text import from_text
from tests.builders import authority, marc
from tests.cases import records


def reasons(existing, incoming, rules=KEEP_LOCAL_WORK):
    return poorer(existing, incoming, overlay(existing, incoming, rules))


def pair(case):
    return [records(f"overlay/{case}", name)[0] for name in ("catalogue.mrk", "incoming.mrk")]


def at_level(level, note, kind="a", flavour=Flavour.MARC21):
    return marc(f"500 $a{note}", leader=f"00000n{kind}m a2200000{level}  4500", flavour=flavour)


def test_a_prepublication_stub_is_poorer_unless_it_only_adds():
    assert reasons(*pair("encoding-level")) == [
        "a lower encoding level (prepublication against full)",
        "the contents note would go",
    ]
    assert reasons(*pair("encoding-level"), ONLY_ADD) == []


@pytest.mark.parametrize(
    ("ours", "theirs", "lower"),
    ["IK!", " M!", "73!", "45!", " I.", "K7.", "M7.", "8 .", " u.", "z8."],
)
def test_encoding_levels_are_ranked_with_oclcs(ours, theirs, lower):
    assert bool(reasons(at_level(ours, "A"), at_level(theirs, "B"))) is (lower == "!")


def test_authorities_unimarc_and_pica_have_levels_too():
    pairs = [
        (at_level("n", "A", "z"), at_level("o", "B", "z")),
        (at_level(" ", "A", "a", Flavour.UNIMARC), at_level("2", "B", "a", Flavour.UNIMARC)),
        (from_text("002@ $0Aau\n021A $aA"), from_text("002@ $0Aaa\n021A $aB")),
        (from_text("002@ $0Tp1\n028A $aA"), from_text("002@ $0Tp3\n028A $aB")),
    ]
    assert [reasons(*each) for each in pairs] == [
        [f"a lower encoding level ({level} against full)"]
        for level in ("incomplete", "prepublication", "preliminary", "less than full")
    ]


def test_an_older_date_counts_only_for_the_same_record():
    ours = marc("001 1", "005 20240301120000.0", "500 $aA")
    assert reasons(ours, marc("001 1", "005 20230301120000.0", "500 $aB")) == [
        "an older version of the same record (2023-03-01 against 2024-03-01)"
    ]
    assert reasons(ours, marc("001 2", "005 20230301120000.0", "500 $aB")) == []
    days = ("01-03-24", "02-03-99")
    versions = [from_text(f"001B $01:{day}\n003@ $01\n021A $a{day} salt") for day in days]
    assert "(1999-03-02 against 2024-03-01)" in reasons(*versions)[0]


def test_another_language_of_cataloguing_counts_only_if_both_name_one():
    ours = marc("040 $beng", "500 $aA")
    assert reasons(ours, marc("040 $bger", "500 $aB")) == [
        "another language of cataloguing (ger against eng)"
    ]
    assert reasons(ours, marc("500 $aB")) == []


@pytest.mark.parametrize("title", ["[Title not available]", "Untitled.", "TBA", "9781900000017"])
def test_a_placeholder_is_no_title(title):
    [reason] = reasons(marc("245 $aSalt roads"), marc(f"245 $a{title}"))
    assert reason.startswith("a placeholder for a title")
    assert reasons(marc("245 $aUntitled"), marc(f"245 $a{title}")) == []


@pytest.mark.parametrize(
    ("tag", "left", "expected"),
    [
        ("650", 1, ["3 of 4 subject headings would go"]),
        ("650", 3, []),
        ("700", 0, ["4 of 4 names would go"]),
        ("505", 1, ["over half of the contents note would go"]),
        ("500", 0, []),
    ],
)
def test_only_a_real_loss_counts(tag, left, expected):
    lines = [f"{tag} $aEntry {number}" for number in range(4)]
    assert reasons(marc(*lines), marc(*lines[:left])) == expected


def test_losing_derived_headings_is_no_real_loss():
    fast = [f"650 #7$aEntry {number}$2fast" for number in range(4)]
    assert reasons(marc("650 #0$aOwls", *fast), marc("650 #0$aOwls")) == []


def test_the_guard_holds_back_few_real_revisions(shared_data):
    def numbered(name):
        with gzip.open(shared_data / "gpo" / name) as stream:
            return {entry.record.control_number: entry.record for entry in read(stream)}

    catalogue, batch = numbered("catalog.mrc.gz"), numbered("batch.mrc.gz")
    found = [reasons(catalogue[number], batch[number]) for number in batch if number in catalogue]
    assert len(found) == 6000
    assert 0 < sum(map(bool, found)) <= 30


def test_trade_categories_and_keywords_make_up_for_no_heading():
    ours = marc("650 #0$aBats.", "650 #0$aCaves.")
    theirs = marc("650 #7$aNATURE$2bisacsh", "650 #4$aElectronic books.", "653 $abats")
    assert reasons(ours, theirs) == ["2 of 2 subject headings would go"]
    assert reasons(theirs, ours) == []


def test_an_authority_record_with_no_heading_is_poorer():
    ours = authority("010 $ash85000001", "150 $aBats")
    assert reasons(ours, authority("010 $ash85000001")) == ["no heading"]
    assert reasons(ours, authority("010 $ash85000001", "155 $aBats")) == []
