from io import BytesIO

import pytest

from records.encodings import marc8
from records.reading import encoding_samples
from tests.records.files import iso2709, problems, records, results, titled, zipped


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
    title, warnings = title_and_warnings(titled(b"Orgueil et pr\xc2ejug\xc2es"))
    assert title == "Orgueil et préjugés"
    assert "read as ISO 5426" in warnings


@pytest.mark.parametrize("word", ["Sáenz", "náutico", "gået", "Crée", "vêem"])
def test_western_spelling_that_passes_for_marc8_is_never_misread_silently(word):
    title, warnings = title_and_warnings(titled(word.encode("cp1252"), coding=b" "))
    assert f"“{word}”" in warnings
    assert title == word or "in doubt" in warnings


@pytest.mark.parametrize("encoding", ["windows-1251", "cp866", "koi8-r"])
@pytest.mark.parametrize("text", ["Мир", "Война и мир", "Новости науки"])
@pytest.mark.parametrize("coding", [b"a", b" "])
def test_cyrillic_waits_for_a_choice_and_its_code_page_is_offered_first(text, encoding, coding):
    data = titled(text.encode(encoding), coding)
    (problem,) = problems(data)
    assert "the encoding is in doubt" in problem.message
    assert encoding_samples(BytesIO(data))[0].encoding == encoding
    assert title_and_warnings(data, encoding=encoding) == (text, "")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("中国图书馆", "gbk"), ("圖書館學", "big5"), ("図書館の歴史", "cp932"), ("도서관", "euc-kr")],
)
def test_east_asian_text_waits_for_a_choice_and_is_among_the_samples(text, encoding):
    data = titled(text.encode(encoding))
    assert records(data) == [None]
    assert (encoding, text) in [(s.encoding, s.text) for s in encoding_samples(BytesIO(data))]


def test_cyrillic_in_xml_that_claims_latin_1_is_not_believed():
    xml = (
        '<?xml version="1.0" encoding="ISO-8859-1"?>'
        '<record><controlfield tag="001">Война</controlfield></record>'
    )
    assert "Windows-1251 would give “Война”" in problems(xml.encode("cp1251"))[0].message


@pytest.mark.parametrize(
    ("name", "data", "text"),
    [
        ("UTF-8", "Été".encode(), "Été"),
        ("MARC-8", b"\xe2Et\xe2e", "Été"),
        ("ISO_5426", b"\xc2Et\xc2e \xd0ca \xfa \xd6\xc5r", "Été ça œ ṝ"),
        ("ISO_6937", b"\xc2Et\xc2e \xcbca \xfa \xcfs", "Été ça œ š"),
        ("ISO_8859-1", b"\xc9t\xe9", "Été"),
        ("EUC-KR", "도서관".encode("euc-kr"), "도서관"),
    ],
)
def test_kohas_names_for_encodings_are_accepted(name, data, text):
    assert title_and_warnings(titled(data), encoding=name) == (text, "")


def unimarc(title, sets=b"0103    "):
    coded = b"  \x1fa20200101d2020    m  y0frey" + sets + b"ba"
    return iso2709((b"100", coded), (b"200", b"1 \x1fa" + title), coding=b" ")


def test_unimarc_is_read_in_the_set_it_declares_and_then_declares_unicode():
    declared = results(unimarc(b"\x88Les \x89mis\xc2erables"))
    assert declared == results(unimarc("\x98Les \x9cmisérables".encode(), b"50      "))
    assert declared[0].warnings == ()


@pytest.mark.parametrize("text", ["Misère", "École", "In-8°"])
def test_unimarc_that_wrongly_declares_iso_5426_shows_the_western_reading(text):
    (entry,) = results(unimarc(text.encode("cp1252")))
    assert f"“{text}”" in entry.warnings[0]


def test_samples_show_one_snippet_in_each_encoding_and_leave_the_stream_in_place():
    stream = BytesIO(zipped({"a": titled(b"Salt"), "b": titled(b"P\xe9rez", coding=b" ")}))
    first, second, *_ = encoding_samples(stream)
    assert (first.label, first.text, second.label, second.text) == (
        "MARC-8",
        "Přez",
        "Windows-1252",
        "Pérez",
    )
    assert stream.tell() == 0


@pytest.mark.parametrize(
    "data", [titled("Été".encode(), b" "), titled(b"Caf\xe2e", b" "), b"%PDF-\xe9", b"PK\x03\x04"]
)
def test_there_are_no_samples_without_a_doubt(data):
    assert encoding_samples(BytesIO(data)) == []


def test_samples_come_from_the_start_of_the_file_only():
    late = titled(b"x" * 9000) * 600 + titled(b"P\xe9rez", coding=b" ")
    assert encoding_samples(BytesIO(late)) == []
