import base64
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from catalog.lookup import lists
from catalog.lookup.schemes import Scheme
from records.csv_rows import rows_of
from tests.builders import book, isbn
from tests.title_lists import xlsx

TEN, THIRTEEN = "isbn 0060404531", "isbn 9780060404536"
HEADINGS = ["Title", "Author", "Year"]


def readings(*args):
    return [
        ", ".join(
            [f"{each.scheme} {each.form}" for each in row.identifiers]
            + ["rounded" if each.rounded else "?" for each in row.problems]
        )
        for row in lists.read(*args).rows
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0-06-040453-1 (pbk.)\nISBN-13: 978-0-06-040453-6", [TEN, THIRTEEN]),
        ("ocm06861637\noclc:12\n1000-0453", ["oclc 6861637", "oclc 12", "issn 10000453"]),
        ("80-24367\nmdp.39015000000482", ["lccn 80024367", "handle mdp.39015000000482"]),
        ("6861637\n9780060404537", ["?", "?"]),
        ("0060404531, 9780060404536", [TEN, THIRTEEN]),
        ("0060404531 9780060404536", [TEN, THIRTEEN]),
        ("ISBN,ISSN,LCCN\n60404531,280836,12345", [f"{TEN}, issn 00280836, lccn 00012345"]),
        ("60404531\n306406152", [TEN, "isbn 0306406152"]),
        ("Salt roads,2,0060404531\nOwls,1,", [TEN, "?"]),
        ("ISBN order\nTitle;OCLC #;eISBN\nOwls;12;n/a", ["oclc 12"]),
        ('ISBN\n"0060404531; 9780060404536"', [f"{TEN}, {THIRTEEN}"]),
        ("9.78E+12\n9,78006E+12\n9780060000000", ["rounded"] * 3),
        ('9.780060404536E+12\n9780060404536.0\n"9,780,060,404,536"', [THIRTEEN] * 3),
    ],
)
def test_identifiers_are_detected(text, expected):
    assert readings(text) == expected


def test_a_person_can_say_which_kind_and_column():
    text = "2,1999,6861637\n1,2004,4667523"
    assert readings(text, Scheme.OCLC) == ["oclc 6861637", "oclc 4667523"]
    assert readings(text, Scheme.OCLC, "B") == ["oclc 1999", "oclc 2004"]


def test_the_page_answers_each_row_and_the_download_keeps_its_columns(staff_client, catalog):
    number = catalog.add(book(isbn="9780060404536"))
    text = f"Titel;ISBN\r\nSalz;60404531\r\n=Öl;{isbn(1)}\r\nEulen;9,78E+12\r\n"
    file = SimpleUploadedFile("order.csv", text.encode("cp1252"))
    response = staff_client.post("/lookup/", {"file": file})
    assert "Line 4: 9,78E+12" in response.text
    assert f'href="/catalog/catalogrecord/{number}/"' in response.text
    assert [row[:4] for _, row in rows_of(base64.b64decode(response.context["csv"]))] == [
        ["Titel", "ISBN", "answer", "record_ids"],
        ["Salz", "60404531", "held", str(number)],
        ["=Öl", isbn(1), "not held", ""],
        ["Eulen", "9,78E+12", "unreadable", ""],
    ]


@pytest.mark.parametrize(
    ("content", "column", "complaint"),
    [
        (b"PK\x03\x04", "", "Save the sheet as CSV"),
        (b"ISBN\n", "", "has no identifiers"),
        (b"a,b\nc,d", "", "No column looks like identifiers"),
        (b"ISBN\n0060404531", "Z", "There is no column"),
    ],
)
def test_a_list_that_cannot_be_read_is_explained(staff_client, content, column, complaint):
    form = {"file": SimpleUploadedFile("order.csv", content), "column": column}
    assert complaint in staff_client.post("/lookup/", form).text


@pytest.mark.parametrize(
    ("name", "titles"),
    [("list-1251.csv", ["Соляные дороги"]), ("list-stray.csv", ["Café society", "Naïve art"])],
)
def test_titles_come_back_as_sent(staff_client, name, titles):
    data = (Path(__file__).parents[2] / "cases/feeds/files" / name).read_bytes()
    response = staff_client.post("/lookup/", {"file": SimpleUploadedFile(name, data)})
    download = rows_of(base64.b64decode(response.context["csv"]))
    assert [row[0] for _, row in download] == ["Title", *titles]


def test_rows_without_a_number_are_answered_by_title_author_and_year(staff_client, catalog):
    catalog.add(book(title="The salt roads :$ba history", author="Vane, Ida", year=2019))
    expected = {
        ("Salt Roads", "Ida Vane", 2019): "probably held",
        ("The salt roads: a history", "Vane, I.", 2019): "probably held",
        ("Salt roads", "Vane", 1999): "possibly held",
        ("Salt roads", None, None): "possibly held",
        ("Salt roads: a novel in verse", "Vane", 2019): "not held",
        ("Salt roads", "Ida Marsh", 2019): "not held",
        ("Owls", "Vane", 2019): "not held",
    }
    data = xlsx(Notes=[["Ask Acquisitions"]], List=[["Reading list"], HEADINGS, *expected])
    response = staff_client.post("/lookup/", {"file": SimpleUploadedFile("list.xlsx", data)})
    assert [each.status for each in response.context["answers"]] == list(expected.values())
    assert "may be another edition" in base64.b64decode(response.context["csv"]).decode()
