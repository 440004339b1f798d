import pytest

from records.encodings import marc8
from tests.records.files import problems, records, results, titled


def title_and_warnings(data, **options):
    entry = results(data, **options)[0]
    return entry.record.first("245", "a"), " ".join(entry.warnings)


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Dvo\xe9r\xe2ak", "Dvor\u030ca\u0301k"),
        (b"H\x1bb2\x1bsO", "H₂O"),
        (b"\x1b(NMIR\x1b(B!", "мир!"),
        (b"\x1b)N\xcd\xc9\xd2\x1b)!E\xb2", "мирø"),
        (b"\x1b$1!0! !0!\x1b(B.", "一 一."),
        (b"\x1b(NMIR\x1fbpeace", "мир\x1fbpeace"),
        (b"\x88The \x89end\x8d", "\x98The \x9cend\u200d"),
        (b"accent last\xe2", "accent last\u0301"),
        (b"&#x2013; &#x14D; \xe2&#x01A1;", "\u2013 ō ơ\u0301"),
        (b"&#x001E; &#xD800;", "&#x001E; &#xD800;"),
    ],
)
def test_marc8_is_decoded_without_loss(data, text):
    assert marc8.decode(data) == text


@pytest.mark.parametrize("bad", [b"\xaf", b"\x1b", b"\x1b$1!0"])
def test_what_marc8_does_not_define_is_marked_and_reported(bad, capsys):
    title, warnings = title_and_warnings(titled(b"Caf\xe2e th\xe2e " + bad, coding=b" "))
    assert title == "Café thé \ufffd"
    assert "Field 245: MARC-8 does not define" in warnings
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Les mis\xe2erables", "Les misérables"),
        (b"Espa\xe4na", "España"),
        (b"M\xe8uller", "Müller"),
        (b"Miesi\xf1ace, \xb912.95", "Miesiące, £12.95"),
        (b"H\x1bb2\x1bsO", "H₂O"),
    ],
)
def test_marc8_is_recognised_whatever_the_leader_says(data, text):
    assert title_and_warnings(titled(data, coding=b" ")) == (text, "")
    title, warnings = title_and_warnings(titled(data, coding=b"a"))
    assert title == text
    assert "marked as UTF-8 but was read as MARC-8" in warnings


@pytest.mark.parametrize(
    "text",
    [
        "Café society",
        "Müller",
        "Länder",
        "España",
        "Français",
        "García",
        "São Paulo",
        "Smörgås",
        "“Salt”",
    ],
)
@pytest.mark.parametrize("coding", [b"a", b" "])
def test_windows_1252_is_recognised_whatever_the_leader_says(text, coding):
    title, warnings = title_and_warnings(titled(text.encode("cp1252"), coding))
    assert title == text
    assert "read as Windows-1252" in warnings


def test_a_close_call_shows_both_readings_and_can_be_overruled():
    data = titled(b"P\xe9rez", coding=b" ")
    assert "MARC-8 gives “Přez” and Windows-1252 gives “Pérez”" in title_and_warnings(data)[1]
    assert title_and_warnings(data, encoding="latin1") == ("Pérez", "")


@pytest.mark.parametrize(("other", "title"), [(b"M\xfcller", "Pérez"), (b"M\xe8uller", "Přez")])
def test_the_rest_of_the_file_settles_a_close_call(other, title):
    data = titled(b"P\xe9rez", coding=b" ") + titled(other, coding=b" ")
    assert records(data)[0].first("245", "a") == title


def test_a_record_that_disagrees_with_its_file_is_flagged():
    titles = [b"Dvo\xe9r\xe2ak", b"M\xfcller", b"Fran\xe7ais", b"Caf\xe9 noir"]
    title, warnings = title_and_warnings(b"".join(titled(data, b" ") for data in titles))
    assert title == "Dvořák"
    assert "The encoding is in doubt" in warnings


def test_iso_5426_is_not_passed_off_as_windows_1252():
    (problem,) = problems(titled(b"Orgueil et pr\xc2ejug\xc2es"))
    assert "not UTF-8, MARC-8 or Windows-1252" in problem.message
