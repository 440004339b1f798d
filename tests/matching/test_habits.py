"""Telling a contradiction from two cataloguers' habits. A row's first word is its leader type."""

import pytest

from matching.comparing.elements import element
from records.description.description import Description
from tests.builders import marc

ARABIC = "008 200101s        ua            000 0 ara d"


def described(text):
    kind, _, lines = text.partition(" ") if text[0].isalpha() else ("am", "", text)
    return Description(marc(*lines.split("|"), leader=f"00000n{kind} a2200000   4500"))


def dated(kind, first, second="    "):
    return f"008 200101{kind}{first}{second}xx            000 0 eng d"


GRADES = [
    ("title", "245 $aTrios op. 3", "245 $aTrios, oeuvre III", "same"),
    ("title", "245 $aZürcher Theil", "245 $aZuercher Teil", "same"),
    ("title", "245 $aPost-war hand book", "245 $aPostwar handbook", "same"),
    ("title", "245 $aFERRY AT DUSK (DVD/WS)", "245 $aThe ferry at dusk", "same"),
    ("title", "100 $aVane, Ida|245 $aIda Vane letters", "100 $aVane, Ida|245 $aLetters", "same"),
    ("title", f"{ARABIC}|245 $aTārīkh al-Qāhirah", f"{ARABIC}|245 $aTarikh el-Kahira", "same"),
    ("title", "245 $aBirds of Iceland", "245 $aBirds of Ireland", "different"),
    ("title", "245 $aSoils of Kansas", "245 $aSoils of Arkansas", "different"),
    ("title", "245 $aDune", "245 $aDune messiah", "close"),
    ("full-title", "245 $aBees :$ba guide", "245 $aBees", "close"),
    ("full-title", "245 $aBees :$ba novel", "245 $aBees :$bRoman", "same"),
    ("full-title", "245 $aBienen =$bAbeilles", "245 $aBienen :$bein Führer", "close"),
    ("full-title", "245 $aBees :$bSoutheast", "245 $aBees :$bSouthwest", "different"),
    ("title-numbers", "245 $aRocky", "245 $aRocky II", "close"),
    ("title-numbers", "245 $aWar, 1914-18", "245 $aWar, 1914-1918", "missing"),
    ("title-numbers", "245 $aMills :$b1500-1900", "245 $aMills", "missing"),
    ("title-numbers", "245 $aCensus, 1990", "245 $aCensus, 1980", "different"),
    ("part", "245 $aX$nVol. II", "245 $aX :$bzweiter Band", "same"),
    ("part", "245 $aX$bStaffel 2", "245 $aX$bSaison 1-2", "different"),
    ("part", "245 $aX$nBd. 3", "245 $aX|490 $aY$v3", "same"),
    ("part", "245 $aX$nBd. 3", "245 $aX", "close"),
    ("part", "245 $aX :$bin two volumes", "245 $aX", "missing"),
    ("variant", "245 $aPlan :$bdraft", "245 $aPlan", "different"),
    ("variant", "245 $aPlan :$bKurzfassung", "245 $aPlan|250 $aSummary", "same"),
    ("variant", "245 $aPlan|250 $aRev.", "245 $aPlan", "different"),
    ("variant", "245 $aPlan|250 $a2nd ed., rev.", "245 $aPlan|250 $a2nd ed.", "missing"),
    ("variant", "245 $aLife of the Rev. Ida Vane", "245 $aLife of Ida Vane", "missing"),
    ("variant", "245 $aPlan :$bwith an appendix", "245 $aPlan", "missing"),
    ("edition", "250 $a2., überarb. Aufl.", "250 $a2e éd.", "close"),
    ("edition", "250 $aal-Ṭabʻah al-ūlá", "250 $aal-Ṭabʻah 1.", "same"),
    ("edition", "250 $aRev. Aug. 1978", "250 $aRevised July 1978", "different"),
    ("author", "100 $aVane, Ida", "245 $aX /$cby Ida Vane", "same"),
    ("author", "100 $aVane, Ida", "100 $aLoth, J.|700 $aVane, I.", "same"),
    ("author", "100 $aVane, Ida", "100 $aVane, Tom", "different"),
    ("author", "245 $aX$cGemeinde Horw", "245 $aX$cGemeinde Kriens", "different"),
    ("author", "100 $aVane, Ida", "110 $aHarbour Museum", "missing"),
    ("author", "710 $aProQuest (Firm)", "710 $aProQuest (Firm)", "missing"),
    (
        "contributors",
        "245 $aX$ctr. Ida Vane|700 $aVane, Ida",
        "245 $aX$ctr. J. Loth|700 $aLoth, J.",
        "different",
    ),
    ("publisher", "264 $b[Verlag nicht ermittelbar]", "264 $bDover", "missing"),
    ("publisher", "264 $b[éditeur non identifié]", "264 $b[éditeur non identifié]", "missing"),
    ("publisher", "260 $bOUP", "260 $bOxford University Press", "same"),
    ("publisher", "260 $bTern Records", "260 $bHalyard Records", "different"),
    ("publisher", "260 $bBuchdruckerei Stein", "260 $bLarkfield", "close"),
    ("place", "260 $aal-Qāhirah", "260 $a[Cairo]", "same"),
    ("place", "260 $aLondon$bVane$c1790", "260 $aDublin$bVane$c1790", "different"),
    ("place", "260 $aLondon$bVane$c1990", "260 $aDublin$bVane$c1990", "close"),
    ("date", f"{ARABIC}|260 $c1352", f"{ARABIC}|260 $c[1934]", "close"),
    ("date", "260 $c[195-?]", "260 $c1957", "close"),
    ("date", "260 $c[ca. 1790]", "260 $c1820", "different"),
    ("date", "260 $c1987, c1958", "260 $c1958", "close"),
    ("date", "260 $c1960", "260 $c1961", "different"),
    ("date", dated("r", 1968, 1907), dated("s", 1907), "different"),
    ("extent", "300 $aXII, 244 S.", "300 $a1 vol. (244 p.)", "same"),
    ("extent", "300 $a12, 304 p.", "300 $a304 pages, 40 leaves of plates", "same"),
    ("extent", "300 $a50 Bl.", "300 $a100 p.", "close"),
    ("extent", "300 $a367 p.", "300 $a12 p.", "different"),
    ("extent", "300 $a4 Stimmen", "300 $a24 p.", "missing"),
    ("volumes", "300 $a2 Bde.", "300 $a3 v.", "different"),
    ("volumes", "300 $av. <1-2>", "300 $a3 v.", "missing"),
    ("volumes", "300 $av, 20 p.", "300 $a20 p.", "missing"),
    ("carrier", "jm 300 $a1 Schallplatte", "jm 300 $a1 disque compact", "different"),
    ("carrier", "jm 007 sd fsngnnmmned", "jm 300 $a1 CD", "same"),
    ("carrier", "jm 300 $a1 audio disc", "jm 300 $a1 CD", "missing"),
    ("carrier", "im 300 $a1 CD|538 $aMP3", "im 300 $a1 CD", "different"),
    ("carrier", "gm 347 $b4K Ultra HD Blu-ray", "gm 347 $bBlu-ray", "different"),
    ("carrier", "gm 538 $aBlu-ray; will not play as DVD", "gm 300 $a1 Blu-ray Disc", "same"),
    ("carrier", "cm 300 $a1 sound disc", "cm 300 $a1 score (24 p.)", "different"),
    ("discs", "gm 300 $a3 DVD-Videos", "gm 300 $a6 videodiscs", "different"),
    ("running-time", "gm 300 $a1 DVD (1 h 44 min)", "gm 300 $a1 DVD (104 Min.)", "same"),
    ("running-time", "gm 300 $a1 DVD (100 min.)", "gm 306 $a014400", "close"),
    ("running-time", "gm 300 $a1 DVD (104 min.)", "gm 300 $a1 DVD (131 min.)", "different"),
    ("performers", "jm 511 $aIlse Quandt, piano", "jm 511 $aRemo Basquin, piano", "different"),
    (
        "performers",
        "jm 511 $aNordhaven Orchestra ; Ilse Quandt, conductor",
        "jm 511 $aNordhaven Orchestra ; Remo Basquin, conductor",
        "close",
    ),
    ("performers", "jm 511 $aIlse Quandt ; Remo Basquin", "jm 511 $aI. Quandt, Klavier", "same"),
    ("presentation", "cm 300 $a1 partition", "cm 300 $a4 Stimmen", "different"),
    ("presentation", "cm 300 $a1 Klavierauszug", "cm 300 $a1 vocal score", "same"),
    ("presentation", "cm 300 $a1 score$e4 parts", "cm 300 $a1 Partitur", "close"),
    ("work-number", "cm 245 $aSonate op. 3", "cm 245 $aSonate, troisième oeuvre", "same"),
    ("work-number", "cm 240 $aSonatas,$nop. 3", "cm 245 $aSonata, opera quinta", "different"),
    ("work-number", "cm 245 $aSonate KV 545", "cm 245 $aSonata, K. 545", "same"),
    ("key", "cm 245 $aSonate B-Dur", "cm 245 $aSonate en si bémol majeur", "same"),
    ("key", "cm 245 $aSonate h-Moll", "cm 240 $aSonatas,$rB minor", "same"),
    ("key", "cm 245 $aSonate Es-Dur", "cm 245 $aSonata in E major", "different"),
    ("instruments", "cm 245 $aX$bfür Flöte", "cm 382 $aflute", "same"),
    ("instruments", "cm 245 $aX|250 $aAusgabe für Viola", "cm 382 $aclarinet", "different"),
    ("voice", "cm 250 $aHohe Stimme", "cm 500 $aFor low voice and piano.", "different"),
    (
        "coordinates",
        "em 034 $dW1100000$eW1090000$fN0490000$gN0483000",
        "em 255 $c(W 110⁰00ʹ--W 109⁰00ʹ/N 49⁰00ʹ--N 48⁰30ʹ).",
        "same",
    ),
    (
        "coordinates",
        "em 034 $dW1100000$eW1090000$fN0490000$gN0483000",
        "em 034 $dW1100000$eW1090000$fN0483000$gN0480000",
        "different",
    ),
    ("map-series", "em 490 $aSurface status", "em 490 $aSurface and mineral status", "close"),
    ("run", f"as {dated('d', '19uu', 1991)}", f"as {dated('c', 1992, 9999)}", "different"),
    ("run", f"as {dated('c', '199u', 9999)}", f"as {dated('d', 1994, 2001)}", "missing"),
    ("host", "aa 773 $tTidal review", "aa 773 $tSalt quarterly", "different"),
    ("host-pages", "aa 773 $gVol. 3, p. 10-20", "aa 773 $gBd. 3, S. 21-30", "different"),
    ("oclc-number", "035 $a(OCoLC)11", "035 $a(OCoLC)22", "different"),
    ("oclc-number", "035 $a(OCoLC)11", "019 $a11|035 $a(OCoLC)22", "missing"),
    ("identifier", "010 $a90015509", "010 $a90015510$z90015509", "missing"),
    ("product-number", "024 $a099900005017", "028 $a0099900005017", "same"),
    ("product-number", "024 $aM-9000-0701-8", "024 $a9790900007018", "same"),
    ("product-number", "024 $a10.1000/AB", "024 $ahttps://doi.org/10.1000/ac", "different"),
    ("publisher-number", "028 $aL.V. 7714", "028 $aLV7714", "same"),
    ("publisher-number", "028 $aL.V. 7714", "028 $a7714", "close"),
    ("publisher-number", "028 $a714", "028 $a7714", "different"),
    ("document-number", "086 $aY 1.1/4:119-1", "086 $aY 1.1/4:119-1/CORR.", "different"),
    ("document-number", "086 $aE 9.17:CP-5 D 00", "086 $aE 9.17:CP-5D00", "same"),
]


@pytest.mark.parametrize(("name", "one", "other", "expected"), GRADES)
def test_a_habit_is_told_from_a_contradiction_whichever_record_comes_first(
    name, one, other, expected
):
    grade, a, b = element(name, allow_habits=True).grade, described(one), described(other)
    assert (grade(a, b), grade(b, a)) == (expected, expected)
