import pytest

from matching.comparisons.elements import element
from records.description.description import Description
from records.description.keys import description_keys, keys_of
from records.reading import Entry, read
from records.record import Flavour
from records.text import from_text
from tests.builders import marc


def grade(name, one, other):
    a, b = (Description(marc(*lines.split("|"))) for lines in (one, other))
    forwards, backwards = element(name).grade(a, b), element(name).grade(b, a)
    assert forwards == backwards
    return forwards


@pytest.mark.parametrize(
    ("name", "one", "other", "expected"),
    [
        ("title", "245 $aThe salt roads /", "245 $aSalt roads.", "same"),
        ("title", "245 $aL'école des femmes", "245 $aEcole des femmes", "same"),
        ("title", "245 $aA pilgimage to Lalish", "245 $aA pilgrimage to Lalish", "same"),
        ("title", "245 $aPost-war hand book", "245 $aPostwar handbook", "same"),
        (
            "title",
            "245 $aHenry VIII & the Dept.",
            "245 $aHenry the Eighth and the department",
            "same",
        ),
        ("title", "245 $aWorks", "245 $aThe works of Samuel Richardson", "close"),
        (
            "title",
            "245 $aSoil survey of Adams County",
            "245 $aSoil survey of Allen County",
            "different",
        ),
        ("title", "245 $a红楼梦", "245 $aHong lou meng|880 $6245-01$a红楼梦", "same"),
        ("title", "245 $a中国经济史", "245 $a中国文学史", "different"),
        ("full-title", "245 $aBees :$bSoutheast", "245 $aBees :$bSouthwest", "different"),
        ("full-title", "245 $aFibres :$bevaluation A", "245 $aFibres :$bevaluation B", "different"),
        ("full-title", "245 $aBees :$ba guide", "245 $aBees", "close"),
        ("title-numbers", "245 $aCensus, 1990", "245 $aCensus, 1980", "different"),
        ("title-numbers", "245 $aWar, 1914-18", "245 $aWar, 1914-1918", "missing"),
        ("part", "245 $aX$nVol. II", "245 $aX$n2. Band", "same"),
        ("part", "245 $aX$nv. 1", "245 $aX$nv. 2", "different"),
        ("part", "245 $aX$nVolume 1", "245 $aX", "close"),
        ("author", "100 $aLoth, J.", "100 $aLoth, Joseph Marie,", "same"),
        ("author", "100 $aVane, Ida", "700 $aVane, Ida", "close"),
        ("author", "100 $aVane, Ida", "100 $aVane, Tom", "different"),
        ("author", "100 $aVane, Ida", "245 $aX", "missing"),
        ("author", "100 $aCrichton Smith, Iain", "100 $aSmith, Iain Crichton", "same"),
        ("author", "100 $aVane, Ida|710 $aTate", "100 $aLoth, J.|710 $aTate", "different"),
        ("author", "110 $aBank of Ghana", "110 $aBank of Malta", "different"),
        ("author", "100 $aТолстой, Лев", "100 $aTolstoy, Leo", "missing"),
        ("date", "260 $cMDCCLXXXIV.", "264 $c[1784]", "same"),
        ("date", "260 $c1987, c1958.", "260 $c1958", "close"),
        ("date", "260 $c[1900?]", "260 $c1923", "missing"),
        ("date", "260 $c1901", "260 $c1906", "different"),
        ("publisher", "260 $bU.S. G.P.O.", "260 $bU.S. Government Printing Office", "same"),
        ("publisher", "260 $bHarvard Univ. Pr.", "264 $bHarvard University Press", "same"),
        ("publisher", "260 $bMacmillan & Co.", "260 $bMethuen & Co.", "different"),
        ("publisher", "260 $b[s.n.]", "260 $bMethuen", "missing"),
        ("publisher", "260 $bYale University", "260 $bDuke University Press", "different"),
        ("publisher", "260 $b遠景出版社", "260 $b人民文學出版社", "different"),
        ("publisher", "260 $b遠景出版社", "260 $bYuan jing chu ban she", "missing"),
        ("place", "260 $aМосква", "260 $aMoskva", "missing"),
        ("extent", "300 $a3 p.$bl., 3-180 p. col. front.", "300 $a180 p.", "same"),
        ("extent", "300 $a38 p.$b56 illus.", "300 $a38 p.", "same"),
        ("extent", "300 $axviii, 4l6 p.", "300 $a416 p.", "same"),
        ("extent", "300 $aviii p., 1", "300 $aviii, 177 p.", "missing"),
        ("extent", "300 $aviii, 9-244 p.", "300 $a1 online resource (244 pages)", "same"),
        ("extent", "300 $aXII, 244 S.", "300 $a246 p., [40] leaves of plates", "close"),
        ("extent", "300 $a244 p.", "300 $a14 p.", "different"),
        ("extent", "300 $ap. cm.", "300 $a14 p.", "missing"),
        ("volumes", "300 $a3 v.", "300 $a244 p.", "different"),
        ("size", "300 $c22 1/2 cm.", "300 $c230 mm", "close"),
        ("edition", "250 $a2nd ed.", "250 $aSecond edition", "same"),
        ("edition", "250 $a2. Aufl.", "250 $a2e éd.", "same"),
        ("edition", "250 $a第二版", "250 $a第2版", "same"),
        ("edition", "250 $a2d ed., rev.", "250 $a2nd ed.", "close"),
        ("edition", "250 $a2nd ed.", "250 $a3rd ed.", "different"),
        ("carrier", "300 $a20 p.|007 cr", "300 $a20 p.", "same"),
        ("carrier", "300 $a1 online resource", "300 $a20 p.", "different"),
        ("carrier", "245 $aX$h[microform]", "300 $a2 microfiches", "same"),
        ("electronic", "300 $a1 online resource", "245 $aX", "close"),
        ("electronic", "300 $a2 microfiches", "245 $aX", "missing"),
        ("scale", "255 $aScale 1:24,000", "034 $b24000", "same"),
        ("scale", "255 $aScale 1:25\u00a0000", "255 $aScale 1:50\u202f000", "different"),
        ("scale", "255 $aÉchelle 1\u00a0:\u00a025\u2009000", "034 $b25000", "same"),
        ("extent", "300 $a244\u00a0p.", "300 $a244 p.", "same"),
        ("volumes", "300 $a3\u00a0v.", "300 $a3 v.", "same"),
        ("362$a", "362 $aVol. 1 (1990)-", "362 $avol. 1, 1990-", "same"),
        ("362$a", "362 $aVol. 1 (1990)-", "362 $aBegan in 1875", "different"),
    ],
)
def test_elements_are_graded_as_a_cataloguer_would(name, one, other, expected):
    assert grade(name, one, other) == expected


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("260 $bDover|300 $a304 p.", "missing"),
        ("260 $bHarbour|300 $a250 p.", "missing"),
        ("260 $bDover|300 $a250 p.", "different"),
        ("260 $bDover|300 $a302 p.", "close"),
        ("260 $bDover|300 $ap. cm.", "close"),
        ("260 $bDover|300 $av.", "missing"),
        ("260 $bU.S. Govt. Print. Off.", "missing"),
        ("260 $bHabrouw", "missing"),
        ("260 $aBoston|300 $a250 p.", "different"),
        ("100 $aLoth, J.|700 $aVane, Ida|300 $a95 p.", "different"),
        ("100 $aLoth, J.|260 $bHarbour", "missing"),
        ("100 $aLoth, J.", "close"),
        ("250 $aAbridged ed.", "close"),
        ("250 $aUnabridged.", "missing"),
        ("245 $aSalt roads :$ba summary", "close"),
    ],
)
def test_a_difference_is_a_sign_of_another_version_unless_the_pages_agree(other, expected):
    held = "100 $aVane, Ida|245 $aSalt roads :$ba history|260 $aLondon$bHarbour|300 $a304 p."
    assert grade("version", held, other) == expected


MARC21 = marc(
    "008 200101s1925    gw            000 0 ger d",
    "100 1#$aKafka, Franz,",
    "245 14$aDer Prozess :$bRoman",
    "250 $a2nd ed.",
    "264 #1$aBerlin :$bDie Schmiede,$c1925.",
    "300 $a411 pages ;$c20 cm",
)
UNIMARC = marc(
    "100 $a20200101d1925    u  y0frey50      ba",
    "101 $ager",
    "200 1#$a\x88Der \x89Prozess$eRoman",
    "205 $a2e éd.",
    "210 $aBerlin$cDie Schmiede$d1925",
    "215 $a1 vol. (411 p.)$d20 cm",
    "700 #1$aKafka$bFranz",
    flavour=Flavour.UNIMARC,
)
PICA = from_text(
    "002@ $0Aau\n003@ $01\n010@ $ager\n011@ $a1925\n021A $aDer @Prozess$dRoman\n"
    "028A $dFranz$aKafka\n032@ $a2. Aufl.\n033A $pBerlin$nDie Schmiede\n034D $a411 S.\n034I $a20 cm"
)


@pytest.mark.parametrize("other", [UNIMARC, PICA], ids=["unimarc", "pica"])
def test_one_book_reads_alike_in_every_format(other):
    names = "title full-title author date publisher place extent size edition carrier language"
    grades = {n: element(n).grade(Description(MARC21), Description(other)) for n in names.split()}
    assert grades == dict.fromkeys(names.split(), "same")
    assert description_keys(other) == description_keys(MARC21)


@pytest.mark.parametrize("name", ["virginia-2000.mrc.gz", "unimarc-serials.mrc.gz"])
def test_stored_keys_are_those_sought_though_fewer_fields_are_read(shared_data, name):
    with (shared_data / "samples" / name).open("rb") as stream:
        records = [item.record for item in read(stream) if isinstance(item, Entry)]
    script = marc("245 10 $6880-01$aLun yu", "880 10 $6245-01$a論語")
    for record in (*records, script, PICA):
        assert description_keys(record) == keys_of(Description(record))


@pytest.mark.parametrize(
    ("name", "one", "other", "allowed", "otherwise"),
    [
        ("author", "100 $aVane, Ida", "700 $aVane, Ida", "same", "close"),
        ("full-title", "245 $aBienen =$bAbeilles", "245 $aBienen :$bFührer", "close", "different"),
        ("publisher", "260 $bMethuen", "260 $bPrinted by Clay", "close", "different"),
        ("date", "260 $c[1901]", "260 $c1903", "close", "different"),
    ],
)
def test_a_habit_is_passed_over_only_if_the_rule_allows(name, one, other, allowed, otherwise):
    a, b = Description(marc(one)), Description(marc(other))
    assert element(name, allow_habits=True).grade(a, b) == allowed
    assert element(name).grade(a, b) == otherwise
