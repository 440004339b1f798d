import pytest

from records.record import Field, Flavour, Record
from records.summary import Summary, summarise
from tests.builders import authority, book, marc


def pica(*lines):
    fields = [Field(line[:4], line[5:].replace("$", "\x1f")) for line in lines]
    return Record.of(fields, flavour=Flavour.PICA)


@pytest.mark.parametrize(
    ("subfields", "title"),
    [
        ("$aSalt roads :$ba tale /$cIda Vane.", "Salt roads : a tale"),
        ("$aSalt roads$ba tale", "Salt roads : a tale"),
        ("$aSalt roads$h[sound recording] :$ba tale.", "Salt roads : a tale"),
        ("$6880-01$aReports.$nVolume 1,$pAfrica.", "Reports. Volume 1, Africa"),
        ("$aMade in the U.S.A. /", "Made in the U.S.A."),
        ("$aAnd then ...", "And then ..."),
        ("$aWhy?", "Why?"),
        ("$a\x98The \x9cowl", "The owl"),
        ("$a<<Die>> Eule", "Die Eule"),
        ("$aCafe\u0301.", "Café"),
        ("$a$", ""),
    ],
)
def test_a_title_is_tidied_for_reading(subfields, title):
    assert summarise(marc(f"245 10{subfields}")).title == title


@pytest.mark.parametrize(
    ("line", "author"),
    [
        ("100 1#$aVane, Ida,$d1901-1980,$eauthor.", "Vane, Ida"),
        ("100 1#$aWells, H. G.$q(Herbert George)", "Wells, H. G."),
        ("110 1#$aUnited States.$bCongress.", "United States. Congress"),
        ("700 1#$aVane, Ida,$eeditor.", ""),
    ],
)
def test_the_author_is_the_main_entry(line, author):
    assert summarise(book(line)).author == author


@pytest.mark.parametrize(
    ("coded", "imprint", "year"),
    [("2019", "2020", "2019"), ("19uu", "[c1987?]", "1987"), ("9999", "[n.d.]", "")],
)
def test_the_year_comes_from_the_008_or_else_the_imprint(coded, imprint, year):
    assert summarise(book(f"260 $bPress 2000,$c{imprint}", year=coded)).year == year


def test_an_authority_goes_by_its_heading():
    assert summarise(authority("150 $aOwls$zPeru")) == Summary("Owls -- Peru", "", "")
    assert summarise(authority("100 1#$aVane, Ida,$d1901-$0x1")).title == "Vane, Ida, 1901-"


def test_a_unimarc_book_is_given_the_punctuation_it_lacks():
    record = marc(
        "100 $a20200101d1906    m  y0frey50      ba",
        "200 1#$a\x88Le \x89sel$eroman$fIda Vane",
        "700 #1$aVane$bIda$4070",
        flavour=Flavour.UNIMARC,
    )
    assert summarise(record) == Summary("Le sel : roman", "Vane, Ida", "1906")


def test_a_unimarc_authority_goes_by_its_heading():
    record = marc("200 #1$aVane$bIda", leader="00000nx  a", flavour=Flavour.UNIMARC)
    assert summarise(record) == Summary("Vane, Ida", "", "")


@pytest.mark.parametrize("name", ["$dIda$aVane", "$9123$8Vane, Ida ; ID: gnd/1"])
def test_a_pica_title_loses_its_filing_mark(name):
    record = pica("002@ $0Aau", "011@ $a2008", "021A $aDie @Eule$dRoman$hIda Vane", f"028A {name}")
    assert summarise(record) == Summary("Die Eule : Roman", "Vane, Ida", "2008")


@pytest.mark.parametrize(
    ("line", "heading"),
    [("028A $dIda$cvon$aVane", "Vane, Ida von"), ("041A $aEulen", "Eulen")],
)
def test_a_pica_authority_goes_by_its_heading(line, heading):
    assert summarise(pica("002@ $0Tp1", line)) == Summary(heading, "", "")


@pytest.mark.parametrize("flavour", Flavour)
def test_an_empty_record_has_an_empty_summary(flavour):
    assert summarise(Record.of([], flavour=flavour)) == Summary("", "", "")
