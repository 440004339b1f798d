import pytest
from hypothesis import given
from hypothesis import strategies as st

from records.identifiers import isbn, isbn10, issn, lccn, oclc


@pytest.mark.parametrize(
    "text",
    [
        "9780060404536",
        "0060404531",
        "0-06-040453-1",
        "0 06 040453 1",
        "978 0 06 040453 6",
        "978\u20100\u201106\u2013040453\u22126",
        "978\u00a00060404536",
        "ISBN 0060404531",
        "isbn0060404531",
        "ISBN-10: 0-06-040453-1",
        "ISBN 13 978 0 06 040453 6",
        "urn:isbn:9780060404536",
        "0060404531(pbk.)",
        "0060404531pbk",
        "0060404531 (v. 2)",
        "v. 2 0060404531",
        "0060404531 12.95",
        "9780060404536 (box)",
        "9780060404536 2nd ed.",
        "9780060404536 (pbk.) : $12.95",
        "0060404531 9780742537798",
        "060404531",
        "SBN 06-040453-1",
    ],
)
def test_an_isbn_is_found_however_it_is_written(text):
    assert isbn(text) == "9780060404536"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("074253779X (pbk. : alk. paper)", "9780742537798"),
        ("0-7425-3779-x", "9780742537798"),
        ("0 7425 3779 X", "9780742537798"),
        ("0394502884 (Random House) :", "9780394502885"),
        ("9791090636071", "9791090636071"),
        ("9780160833083 (pt. 1)", "9780160833083"),
        ("2072165113", "9782072165115"),
        ("978-2-07-064309-7", "9782070643097"),
    ],
)
def test_an_isbn_becomes_thirteen_digits(text, expected):
    assert isbn(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("", "n/a", "$12.95"),
        *("0060404532", "1999000111", "9780060404537"),
        *("00604045310", "0-06-040453-1-5", "4006381333931", "ocn060404531"),
        *("0000000000", "1111111111", "9999999999"),
    ],
)
def test_a_wrong_or_placeholder_isbn_gives_nothing(text):
    assert isbn(text) == ""


@pytest.mark.parametrize(
    ("text", "expected"),
    [("9780060404536", "0060404531"), ("9780742537798", "074253779X"), ("9791090636071", "")],
)
def test_only_a_978_isbn_has_a_ten_character_form(text, expected):
    assert isbn10(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0378-5955", "03785955"),
        ("2434-561x", "2434561X"),
        ("1000-0453", "10000453"),
        ("29990017", "29990017"),
        ("ISSN 0378\u20135955 (print)", "03785955"),
        ("0378 5955", "03785955"),
        ("0378-5954", ""),
        ("0000-0000", ""),
        ("9780378595512", ""),
    ],
)
def test_an_issn_becomes_eight_characters_or_nothing(text, expected):
    assert issn(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("n78-890351", "n78890351"),
        ("n78-89035", "n78089035"),
        ("n 78890351 ", "n78890351"),
        (" 85000002 ", "85000002"),
        ("gm 71-2450", "gm71002450"),
        ("85-2 ", "85000002"),
        ("2001-000002", "2001000002"),
        ("75-425165//r75", "75425165"),
        (" 79139101 /AC/r932", "79139101"),
        ("http://lccn.loc.gov/a89001234", "a89001234"),
        ("SN 83031896", "sn83031896"),
        ("agr25-3", "agr25000003"),
        ("no2099000001", "no2099000001"),
        ("85-1234567", ""),
        ("85-", ""),
        ("123456789", ""),
        ("abc2001000002", ""),
        ("00000000", ""),
        ("unknown", ""),
    ],
)
def test_an_lccn_takes_its_normal_form_or_gives_nothing(text, expected):
    assert lccn(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ocm00012345 ", "12345"),
        ("ocn123456789", "123456789"),
        ("on1345345345", "1345345345"),
        ("ocl70012345", "12345"),
        ("ocm00012345 800401", "12345"),
        ("(OCoLC)00003862", "3862"),
        ("(OCoLC)ocm51050179", "51050179"),
        ("(ocolc) 12345", "12345"),
        ("(OCoLC)11 (OCoLC)22", "11"),
        ("OCoLC 62525112", "62525112"),
        ("OCoLC ocm00012345 ", "12345"),
        ("OCOLC123", "123"),
        ("OCOLCOCM00000123", "123"),
        ("(OCoLC)TGPSM11-B2267", ""),
        ("(OCoLC)123abc", ""),
        ("(OCoLC)123 456", ""),
        ("(DLC)12345", ""),
        ("1128405", ""),
        ("ON1042", ""),
        ("(OCoLC)00000000", ""),
        ("ocm99999999", ""),
    ],
)
def test_only_a_number_marked_as_oclcs_is_one(text, expected):
    assert oclc(text) == expected


@pytest.mark.parametrize("canonical", [isbn, issn, lccn])
@given(text=st.text() | st.from_regex(r"(978)?[\d -]{8,12}[\dX²]", fullmatch=True))
def test_any_text_gives_a_form_that_is_ascii_and_final(canonical, text):
    number = canonical(text)
    assert number.isascii()
    assert canonical(number) == number
