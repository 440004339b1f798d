from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.indexing.kinds import KEYINGS, Kind
from imports.shipped_overlay_sets import KEEP_LOCAL_WORK, ONLY_ADD, REPLACE_EVERYTHING
from records.merging.policies.overlay import keep_description, overlay
from records.merging.rules import PROTECT, Rule
from records.merging.safeguards.authority_links import without_foreign_links
from records.record import Flavour
from records.text import from_text
from tests.builders import authority, isbn, marc

PROXY = "https://proxy.example/login?url="
WITH_CODES = replace(KEEP_LOCAL_WORK, institutions=("XxU",))


def jotted(text, flavour=Flavour.MARC21):
    if flavour is Flavour.PICA:
        return from_text(text.replace("; ", "\n"))
    return marc(*filter(None, text.split("; ")), flavour=flavour)


def check(old, new, expected, rules=KEEP_LOCAL_WORK, flavour=Flavour.MARC21, **options):
    result = overlay(jotted(old, flavour), jotted(new, flavour), rules, **options)
    assert result == jotted(expected, flavour)
    assert overlay(result, jotted(new, flavour), rules, **options) is result


CASES = {
    "a placeholder is no class number": (
        "050 #4$aSF447; 082 04$a636.8",
        "050 #4$aInternet Access; 082 04$a[E]",
        "050 #4$aSF447; 082 04$a636.8",
    ),
    "a class number replaces only its own kind": (
        "050 00$aSF447; 050 #4$aSF448; 086 0#$aA 1.2",
        "050 00$aSF449; 086 ##$aB 3$2ordocs",
        "050 #4$aSF448; 050 00$aSF449; 086 0#$aA 1.2; 086 ##$aB 3$2ordocs",
    ),
    "a series keeps its link when its numbering changes": (
        "830 #0$aFish ;$v3.$99",
        "830 #0$aFish ;$vv. 3.",
        "830 #0$aFish ;$vv. 3.$99",
    ),
    "another agency's number goes to 035": (
        "001 a1; 003 A",
        "001 b1; 003 B",
        "001 a1; 003 A; 035 $a(B)b1",
    ),
    "the same digits from another agency are another number": (
        "001 1; 003 A",
        "001 1; 003 B",
        "001 1; 003 A; 035 $a(B)1",
    ),
    "the same agency's number replaces ours": (
        "001 a1; 003 A",
        "001 a2; 003 A",
        "001 a2; 003 A; 035 $a(A)a1",
    ),
    "their 003 never labels our 001": ("001 7", "001 b1; 003 B", "001 7; 035 $a(B)b1"),
    "a record with no number takes theirs": ("245 $aT", "001 b; 245 $aT", "001 b; 245 $aT"),
    "a superseded OCLC number is cancelled": (
        "001 ocm11; 003 OCoLC; 035 $a(OCoLC)11",
        "001 ocm22; 003 OCoLC; 035 $a(OCoLC)22",
        "001 ocm22; 003 OCoLC; 035 $z(OCoLC)11; 035 $a(OCoLC)22",
    ),
    "a merged OCLC number is listed once": (
        "035 $a(OCoLC)11",
        "035 $a(OCoLC)22$z(OCoLC)11",
        "035 $a(OCoLC)22$z(OCoLC)11",
    ),
    "an old file does not revive a cancelled number": (
        "001 ocm22; 035 $a(OCoLC)22$z(OCoLC)11",
        "001 ocm11; 035 $a(OCoLC)11",
        "001 ocm22; 035 $a(OCoLC)22$z(OCoLC)11",
    ),
    "our 019 lives on in 035": ("019 $a11; 035 $a(A)1", "", "035 $a(A)1; 035 $z(OCoLC)11"),
    "our system's number under a stale 003 is not OCLC's": (
        "001 7; 003 OCoLC; 035 $a(OCoLC)11",
        "001 ocm11; 003 OCoLC",
        "001 7; 003 OCoLC; 035 $a(OCoLC)11",
    ),
    "nor is theirs": (
        "001 7; 035 $a(OCoLC)11",
        "001 7; 003 OCoLC; 035 $a(OCoLC)11",
        "001 7; 035 $a(OCoLC)11",
    ),
    "an ISBN stays unless they cancel it or it is mistyped": (
        f"020 $a{isbn(1)}; 020 $a{isbn(2)}; 020 $a123",
        f"020 $a{isbn(3)}$z{isbn(2)}",
        f"020 $a{isbn(3)}$z{isbn(2)}; 020 $a{isbn(1)}",
    ),
    "a former LCCN is cancelled": ("010 $a85000001", "010 $a85000002", "010 $a85000002$z85000001"),
    "a call number stays unless they have its kind": (
        "050 $aQL1; 082 $a598",
        "082 $a599",
        "050 $aQL1; 082 $a599",
    ),
    "another library's copy data stays out": ("852 $bA", "541 $aGift; 852 $bB", "852 $bA"),
    "a link to our host stays and another host's goes": (
        "773 $tBound$w41; 773 $tKoha$05$96; 773 $tTheirs$w(B)1; 773 $tAll$w(OCoLC)1",
        "003 B",
        "773 $tBound$w41; 773 $tKoha$05$96",
    ),
    "a heading keeps its links through punctuation, relators and a move": (
        "100 $aVane, Ida.$0(A)1$94",
        "700 $aVane, Ida,$eeditor.$977",
        "700 $aVane, Ida,$eeditor.$0(A)1$94",
    ),
    "a changed heading or thesaurus loses them": (
        "650 #0$aOwls$94; 650 #0$aC$95",
        "650 #2$aOwls; 650 #0$aOwls$zPeru; 650 #0$aC++",
        "650 #2$aOwls; 650 #0$aOwls$zPeru; 650 #0$aC++",
    ),
    "an identifier is corrected by its own source only": (
        "650 $aOwls$0(A)1$0(B)1",
        "650 $aOwls$0(A)2",
        "650 $aOwls$0(A)2$0(B)1",
    ),
    "an 880 follows its revised field": (
        "260 $6880-01$aMoskva; 880 $6260-01/(N$aМосква",
        "264 $aMoskva :$bNauka",
        "264 $6880-01$aMoskva :$bNauka; 880 $6264-01/(N$aМосква",
    ),
    "an 880 is never tied to somebody else": (
        "700 $6880-01$aTolstoi, Lev; 880 $6700-01$aТолстой, Лев",
        "700 $aMaude, Aylmer",
        "700 $aMaude, Aylmer; 880 $6700-00$aТолстой, Лев",
    ),
    "their own 880 replaces ours": (
        "245 $6880-01$aSol; 880 $6245-01$aСол",
        "245 $6880-01$aSol; 880 $6245-01$aСоль",
        "245 $6880-01$aSol; 880 $6245-01$aСоль",
    ),
    "a held link keeps our proxy and staff note": (
        f"001 1; 005 2020; 856 40$u{PROXY}http://a.example/1$zv.1$xPaid",
        "001 1; 005 2021; 856 40$uhttps://a.example/1$zAll",
        f"001 1; 005 2021; 856 40$u{PROXY}https://a.example/1$zAll$xPaid",
    ),
    "another record's note replaces only one of ours that it rewords": (
        "856 40$uhttps://a.example/1$zCampus only$zAvailable from 1997",
        "856 40$uhttps://a.example/1$zAvailable from 1995",
        "856 40$uhttps://a.example/1$zAvailable from 1995$zCampus only",
    ),
    "an encoded address stays encoded": (
        f"856 40$u{PROXY}http%3A%2F%2Fa.example",
        "856 40$uhttps://a.example",
        f"856 40$u{PROXY}https%3A%2F%2Fa.example",
    ),
    "any $5 field may be ours until we name our codes": (
        "500 $aTorn$5XxZ",
        "003 B; 500 $aSigned$5XxY",
        "500 $aTorn$5XxZ",
    ),
    "the issuing agency's $5 field updates": (
        "001 1; 003 B; 506 $aClosed$5B",
        "001 1; 003 B; 506 $aOpen$5B",
        "001 1; 003 B; 506 $aOpen$5B",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_under_the_default_set(case):
    check(*CASES[case])


def test_with_our_codes_named_only_our_fields_are_protected():
    ours = "001 1; 003 XxU; 500 $aTorn$5XxU; 500 $aWorn$5xxu-L"
    check(f"{ours}; 500 $aLost$5XxZ", "001 1; 003 XxU; 500 $aSigned$5XxY", ours, WITH_CODES)


def test_with_our_codes_named_a_link_to_another_librarys_host_goes():
    check("773 $w(XxU)1; 773 $w(XxZ)2", "", "773 $w(XxU)1", WITH_CODES)


def test_an_agency_withdraws_its_own_field_from_an_authority():
    held = authority("003 DLC", "130 $aT", "644 $af$5DLC", "646 $ac$5XxU")
    result = overlay(held, authority("003 DLC", "130 $aT"), KEEP_LOCAL_WORK)
    assert result == authority("003 DLC", "130 $aT", "646 $ac$5XxU")


def test_a_bare_oclc_number_is_still_found_after_it_moves_to_035():
    result = overlay(jotted("001 a1; 003 A"), jotted("001 11; 003 OCoLC"), KEEP_LOCAL_WORK)
    assert KEYINGS[Kind.OCLC].key(result.first("035", "a"), "035", result) == "11"


def test_our_own_records_bring_their_links():
    check("650 $aOwls$94", "650 $aOwls$95", "650 $aOwls$95", own_records=True)


def test_a_new_record_loses_foreign_links_but_not_its_local_data():
    record = jotted("020 $a1$91-2; 650 $aOwls$97; 952 $p1$98")
    assert without_foreign_links(record, REPLACE_EVERYTHING) == jotted(
        "020 $a1$91-2; 650 $aOwls; 952 $p1$98"
    )
    assert without_foreign_links(record, replace(ONLY_ADD, safeguards=frozenset())) is record


def test_a_rule_that_protects_a_tag_has_the_last_word():
    guarding = (*KEEP_LOCAL_WORK.rules, Rule("035", PROTECT), Rule("856", PROTECT))
    ours = "035 $a(OCoLC)11; 856 $uhttp://a.example$zOld"
    theirs = "035 $a(OCoLC)22; 856 $uhttp://a.example$zNew"
    check(ours, theirs, ours, replace(KEEP_LOCAL_WORK, rules=guarding))


def test_only_add_keeps_our_leader_and_doubles_no_linked_heading():
    ours = marc("650 $aOwls$94")
    assert overlay(ours, marc("650 $aOwls", leader="00000cam a22000008  4500"), ONLY_ADD) is ours


def test_unimarc_keeps_its_number_with_its_agency_and_its_copy_notes():
    check(
        "001 1; 316 $aTorn; 676 $a598; 700 $aVane$3p1$94; 801 $bA",
        "001 2; 700 $aVane$4070$97; 801 $bB",
        "001 1; 035 $a(B)2; 316 $aTorn; 676 $a598; 700 $aVane$4070$3p1$94; 801 $bA; 801 $bB",
        flavour=Flavour.UNIMARC,
    )


def test_unimarc_keeps_the_original_script_under_a_romanised_update():
    check(
        "200 $6a01$7ca$aСоль; 200 $6a01$7ba$aSol",
        "200 $aSol$eroman",
        "200 $6a01$7ca$aСоль; 200 $6a01$7ba$aSol$eroman",
        flavour=Flavour.UNIMARC,
    )


def test_pica_keeps_numbers_scripts_and_copy_data():
    copy = "101@ $a20; 203@/01 $07"
    check(
        f"003O $011; 021A $T01$ULatn$aSol; 021A $T01$UCyrl$aСоль; 045F $a1; {copy}; 209A/01 $aX",
        f"021A $aSol$droman; {copy}",
        "003O $011; 021A $T01$ULatn$aSol$droman; 021A $T01$UCyrl$aСоль; 045F $a1; "
        f"{copy}; 209A/01 $aX",
        flavour=Flavour.PICA,
    )


def test_a_sole_field_comes_once_for_each_script_under_any_set():
    both = "021A $T01$ULatn$aSol; 021A $T01$UCyrl$aСоль"
    plain = replace(REPLACE_EVERYTHING, safeguards=frozenset())
    check("021A $aOld", f"{both}; 021A $aThird", both, plain, Flavour.PICA)


def test_keeping_our_description_takes_only_numbers_and_links():
    ours = jotted(f"001 a1; 003 A; 020 $a{isbn(1)}; 245 $aOurs; 650 $aOwls")
    theirs = marc(
        *("001 b1", "003 B", f"020 $a{isbn(1)} (pbk.)", f"020 $a{isbn(2)}", "245 $aTheirs"),
        *("500 $aNote", "856 $uhttp://b.example"),
        leader="00000nam a22000008  4500",
    )
    result = keep_description(ours, theirs, KEEP_LOCAL_WORK)
    assert result == jotted(
        f"001 a1; 003 A; 020 $a{isbn(1)}; 020 $a{isbn(2)}; 035 $a(B)b1; 245 $aOurs; 650 $aOwls; "
        "856 $uhttp://b.example"
    )
    assert keep_description(result, theirs, KEEP_LOCAL_WORK) is result


NUMBERS = [
    "",
    "001 a1",
    "001 a1; 003 A",
    "001 a2; 003 A",
    "001 ocm11; 003 OCoLC",
    "001 22; 003 OCoLC",
]
FIELDS = [
    *("010 $a85000001", f"020 $a{isbn(1)}", f"020 $a{isbn(2)}$z{isbn(1)}", "035 $a(A)a1"),
    *("035 $a(OCoLC)11", "035 $a(OCoLC)22", "035 $a(OCoLC)22$z(OCoLC)11", "050 $aQL"),
    *("245 $aSol", "500 $aNote$5A", "500 $aTorn$5XxU", "590 $aOurs", "773 $tHost$w1"),
    *("650 $aOwls", "650 $aOwls.$94", "650 $aBats$0(A)1", "650 $aBats$0(A)2$95"),
    *("700 $aLev", "700 $6880-01$aLev; 880 $6700-01$aЛев", "880 $6500-00$aДар"),
    *("856 $uhttp://a.example", f"856 $u{PROXY}https://a.example$zA", "856 $uhttp://a.example$zB"),
]


@st.composite
def any_record(draw):
    chosen = draw(st.lists(st.sampled_from(FIELDS), unique=True, max_size=7))
    lines = "; ".join([draw(st.sampled_from(NUMBERS)), *chosen]).split("; ")
    return marc(*sorted(filter(None, lines), key=lambda line: line[:3]))


@settings(max_examples=400, deadline=None)
@given(any_record(), any_record(), st.sampled_from([KEEP_LOCAL_WORK, WITH_CODES, ONLY_ADD]))
def test_a_second_overlay_changes_nothing_and_no_number_or_script_is_lost(ours, theirs, rules):
    once = overlay(ours, theirs, rules)
    assert overlay(once, theirs, rules) is once
    numbers = " ".join([once.control_number, *once.values("035", "az"), *once.values("020", "az")])
    for record in (ours, theirs):
        for number in (
            record.control_number,
            *record.values("035", "az"),
            *record.values("020", "a"),
        ):
            assert number.rpartition(")")[2].removeprefix("ocm") in numbers
    if not theirs.texts("880"):
        assert sorted(once.values("880", "a")) == sorted(ours.values("880", "a"))
