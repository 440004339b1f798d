import pytest

from matching.comparing.elements import element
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
        ("title-numbers", "245 $aWar, 1914-18", "245 $aWar, 1914-1918", "close"),
        ("part", "245 $aX$nVol. II", "245 $aX$n2. Band", "same"),
        ("part", "245 $aX$nv. 1", "245 $aX$nv. 2", "different"),
        ("part", "245 $aX$nVolume 1", "245 $aX", "close"),
        ("author", "100 $aLoth, J.", "100 $aLoth, Joseph Marie,", "same"),
        ("author", "100 $aVane, Ida", "700 $aVane, Ida", "close"),
        ("author", "100 $aVane, Ida", "100 $aVane, Tom", "different"),
        ("author", "100 $aVane, Ida", "245 $aX", "missing"),
        ("date", "260 $cMDCCLXXXIV.", "264 $c[1784]", "same"),
        ("date", "260 $c1987, c1958.", "260 $c1958", "close"),
        ("date", "260 $c[1900?]", "260 $c1923", "missing"),
        ("date", "260 $c1901", "260 $c1906", "different"),
        ("publisher", "260 $bU.S. G.P.O.", "260 $bU.S. Government Printing Office", "same"),
        ("publisher", "260 $bHarvard Univ. Pr.", "264 $bHarvard University Press", "same"),
        ("publisher", "260 $bMacmillan & Co.", "260 $bMethuen & Co.", "different"),
        ("publisher", "260 $b[s.n.]", "260 $bMethuen", "missing"),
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
        ("scale", "255 $aScale 1:24,000", "034 $b24000", "same"),
        ("362$a", "362 $aVol. 1 (1990)-", "362 $avol. 1, 1990-", "same"),
        ("362$a", "362 $aVol. 1 (1990)-", "362 $aBegan in 1875", "different"),
    ],
)
def test_elements_are_graded_as_a_cataloguer_would(name, one, other, expected):
    assert grade(name, one, other) == expected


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
