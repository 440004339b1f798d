"""Text that the vocabulary cannot read. The pairs are model-made and model-labelled."""

import pytest

from matching.contradictions import contradictions
from records.record import DEFAULT_LEADER, Flavour
from tests.builders import marc
from tests.fixtures import rows, stage

TITLE = "245 10$aKozolci na Dolenjskem"
ISBN = "020 $a9781999000110"
ONLINE = (ISBN, "008 200101s1998    xx      o           slv d", "300 $a1 online resource (284 p.)")
RDA_THESIS = "502 $bDissertation$cUniversität zu Köln$d1997"


def book(*lines, leader=DEFAULT_LEADER):
    """A Slovene book, in which these lines take the place of those with their tags."""
    usual = [
        "008 200101s1998    xx                  slv d",
        "100 1#$aKos, Ana",
        f"{TITLE}$cAna Kos",
        "260 $aKranj$bSova$c1998",
        "300 $a284 str.",
    ]
    by_tag = {line[:3]: line for line in (*usual, *filter(None, lines))}
    return marc(*sorted(by_tag.values()), leader=leader)


@pytest.mark.parametrize(
    ("element", "one", "other"),
    [
        ("part-wording", f"{TITLE}$nDeveti zvezek", f"{TITLE}$nDeseti zvezek"),
        ("part-wording", f"{TITLE}$nZv. 2", f"{TITLE}$nZv. 2, drugi snopič"),
        ("part-wording", f"{TITLE}$nDel en", f"{TITLE}$nDel to"),
        ("part-wording", f"{TITLE}$n第十二卷", f"{TITLE}$n第二十卷"),
        ("part-wording", "880 $6245-00$a上海史$n上巻", "880 $6245-00$a上海史$n下巻"),
        ("edition-wording", "250 $a1. izd.", "250 $a1. skrajšana izd."),
        ("edition-wording", "", "250 $a2nd ed."),
        ("edition-wording", "", "880 $6250-00$a증보판"),
        ("thesis", "502 $aThesis (M.A.)--Yale, 1998", "502 $aThesis (M.S.)--Yale, 1998"),
        ("thesis", "502 $aDisertacija", "502 $aDisertacija (povzetek)"),
        ("thesis", "", "502 $aDisertacija"),
        ("reproduction", "", "533 $aFaksimile.$bMaribor,$d2011"),
        ("extent-wording", "300 $a3 zv.", "300 $a2 zv."),
        ("extent-wording", "300 $a267 σ.", "300 $a412 σ."),
        ("extent-wording", "", "300 $a1 spletni vir (284 str.)"),
        ("part-wording", f"{TITLE}$nVolume 1,$nPart 2", f"{TITLE}$nVolume 2,$nPart 1"),
        ("part-wording", f"{TITLE}$nT. 2", f"{TITLE}$nT. 2,$ncz. 2"),
        ("part-wording", f"{TITLE}$pEnglish-German", f"{TITLE}$pGerman-English"),
        ("part-wording", f"{TITLE}$pEnglish to German", f"{TITLE}$pGerman to English"),
        ("part-wording", f"{TITLE}$nBirinci cilt", f"{TITLE}$nOn birinci cilt"),
        ("edition-wording", "250 $aİkinci baskı", "250 $aOn ikinci baskı"),
        ("edition-wording", "250 $aEnglish-German ed.", "250 $aGerman-English ed."),
        ("thesis", "502 $bPh.D.$cLeeds$d1998", "502 $bM.Phil.$cLeeds$d1998"),
        ("thesis", "502 $aThesis (M.A.)--Yale, 1998", "502 $aThesis (M.Arch.)--Yale, 1998"),
        ("thesis", "502 $aThesis M.A.", "502 $aThesis M.Arch."),
        ("extent-wording", "", "300 $a284 s. v Braillovom písme"),
        ("extent-wording", "", "300 $a284 str., dużym drukiem ;"),
        ("part-wording", f"{TITLE}$nА. 2", f"{TITLE}$nБ. 2"),
        ("part-wording", f"{TITLE}$nТ. 1, ч. 2", f"{TITLE}$nТ. 2, ч. 1"),
        ("part", f"{TITLE}$nТ. 2", f"{TITLE}$nТом III"),
        ("span", "490 $aZbirka$v311/12", "490 $aZbirka$v311"),
        ("title-addition", "", f"{TITLE}$bpriročnik za učitelje"),
        ("title-addition", "", "245 10$aNovi kozolci na Dolenjskem"),
        ("title-addition", "245 10$a上海史", "245 10$a上海史 上"),
        ("statement-addition", "", f"{TITLE}$cAna Kos ; prirejeno za otroke"),
    ],
)
def test_what_the_other_record_does_not_bear_out_contradicts(element, one, other):
    assert element in contradictions(book(one), book(other))
    assert element in contradictions(book(other), book(one))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (f"{TITLE}$nZv. 2", f"{TITLE}$nZvezek II"),
        (f"{TITLE}$nDrugi del", f"{TITLE}. Drugi del"),
        (f"{TITLE}$n第2巻", f"{TITLE}$n2"),
        ("250 $a2. dopolnjena izd.", "250 $a2., dop. izdaja"),
        ("", "250 $a1. vyd."),
        ("502 $aThesis (Ph. D.)--Yale, 1998", "502 $bPh. D.$cYale$d1998"),
        ("502 $aDisertacija", "502 $aDisertacija, Univerza v Ljubljani"),
        ("502 $aDoktorska disertacija", "500 $aDoktorska disertacija"),
        ("", "300 $a1 zv. (284 strani)"),
        (f"{TITLE}$nVolume 1,$nPart 2", f"{TITLE}$nPart 2,$nVolume 1"),
        (f"{TITLE}$nVolume 1,$nPart 2", f"{TITLE}$nVol. I, pt. 2"),
        (f"{TITLE}$nBand 2", f"{TITLE}$nBand 2 = Volume 2"),
        (f"{TITLE}$nDrugi del", f"{TITLE}$nDel drugi"),
        ("", "300 $a284 str. ilustr."),
        ("", "300 $a284 str., [8] str. barvnih prilog"),
        (f"{TITLE}$nТ. 2", f"{TITLE}$nТом II"),
        (f"{TITLE}$nТ. 2, ч. 1", f"{TITLE}$nТом 2, часть 1"),
        ("490 $aZbirka$v3-4", "490 $aZbirka$v3/4"),
        ("", f"{TITLE}$bstavbarstvo, orodje in kmečko delo skozi stoletja"),
        ("", f"{TITLE} [Besedilo]"),
        ("", f"{TITLE}$cAna Kos ; ilustriral Jan Vrabec"),
    ],
)
def test_two_cataloguers_habits_do_not(one, other):
    assert contradictions(book(one), book(other)) == []
    assert contradictions(book(other), book(one)) == []


def test_a_short_subtitle_is_harmless_where_the_isbn_and_the_pages_agree():
    isbn = "020 $a9781999000110"
    assert contradictions(book(isbn), book(isbn, f"{TITLE}$bštudija")) == []


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("300 $a1 electronic text (284 p.)", []),
        ("300 $a1 verkkoaineisto (284 sivua)", []),
        ("300 $a1 verkkoaineisto (284 sivua) (selkokielinen)", ["extent-wording"]),
        ("250 $aElectronic ed.", []),
        ("250 $aElektronische Ausg.", []),
        ("250 $aElectronic teacher's ed.", ["edition-wording"]),
    ],
)
def test_an_online_book_may_name_its_carrier_in_any_way(line, expected):
    assert contradictions(book(*ONLINE), book(*ONLINE, line)) == expected


def test_a_record_made_before_publication_may_lack_the_thesis_note():
    published = book(ISBN, RDA_THESIS)
    assert contradictions(book(ISBN, "300 $apages cm"), published) == []
    assert contradictions(book("300 $apages cm"), published) == ["thesis"]
    assert contradictions(book(ISBN), published) == ["thesis"]


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Zugl.: Köln, Univ., Diss., 1997", []),
        ("Zugl.: Bonn, Univ., Diss., 1997", ["thesis"]),
        ("Zugl.: Köln, Univ., Diss., 1995", ["thesis"]),
        ("Zugl.: Köln, Univ., Habil.-Schr., 1997", ["thesis"]),
    ],
)
def test_a_thesis_note_in_subfields_bears_out_the_older_form(note, expected):
    assert contradictions(book(ISBN, f"502 $a{note}"), book(ISBN, RDA_THESIS)) == expected


def test_a_part_may_be_given_in_the_title_and_subtitle():
    volume = book(ISBN, f"{TITLE}$nZvezek 2,$pToplarji")
    assert contradictions(volume, book(ISBN, f"{TITLE} 2$btoplarji")) == []
    assert contradictions(volume, book(ISBN, f"{TITLE} 2")) != []


def test_a_brief_record_is_not_held_for_what_it_lacks():
    full = book(f"{TITLE}$bštudija", "250 $aŽepna izd.", "502 $aDisertacija", "533 $aFaksimile")
    assert contradictions(full, marc(TITLE, "264 #1$c1998")) == []


def test_a_deletion_need_not_name_the_part_but_an_order_must():
    volume = book(f"{TITLE}$nDrugi zvezek")
    assert contradictions(volume, marc(TITLE, leader="00000dam a2200000   4500")) == []
    assert contradictions(volume, marc(TITLE)) == ["part-wording"]


@pytest.mark.parametrize(("indicator", "expected"), [("#", ["reproduction"]), ("1", [])])
def test_a_unimarc_original_may_mention_a_copy(indicator, expected):
    lines = ["200 1#$aKozolci$fAna Kos", "215 $a284 p."]
    noted = marc(*lines, f"325 {indicator}#$aFaksimile", flavour=Flavour.UNIMARC)
    assert contradictions(marc(*lines, flavour=Flavour.UNIMARC), noted) == expected


@pytest.mark.parametrize(
    ("held", "incoming", "said"),
    [
        ("250 $aŽepna izd.", "", "only ours says “Žepna izd”"),
        ("", "502 $aDisertacija", "only this one says “Disertacija”"),
        (f"{TITLE}$nPrvi del", f"{TITLE}$nDrugi del", "“Prvi del” and this one “Drugi del”"),
    ],
)
def test_the_reason_quotes_the_text(catalog, held, incoming, said):
    catalog.add(book(held))
    [row] = rows(stage(book(incoming), rule=None))
    assert row.outcome == "review"
    assert said in str(row.explanation)


def test_a_volume_finds_its_own_record_among_the_others(catalog):
    first, _second = catalog.add(book(f"{TITLE}$nPrvi del"), book(f"{TITLE}$nDrugi del"))
    [row] = rows(stage(book(f"{TITLE}$nPrvi del"), rule=None))
    assert (row.outcome, row.evidence.best.record_id) == ("matched", first)
