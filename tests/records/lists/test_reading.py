import gzip
import io

import pytest

from records import limits
from records.lists.reading import read_list
from records.reading import Entry, Problem, UnreadableFile
from tests.records.files import zipped
from tests.title_lists import EBOOK, ONLINE, PRINTED, kbart, xlsx


def items(data, **how):
    return list(read_list(io.BytesIO(data.encode() if isinstance(data, str) else data), **how))


def titles(data, **how):
    found = items(data, **how)
    return [each.record.first("245", "a") if isinstance(each, Entry) else "?" for each in found]


def test_a_kbart_book_becomes_a_brief_online_record():
    [entry] = items(kbart(EBOOK))
    record = entry.record
    assert (record.leader[6:8], record.leader[17], record.control_number) == ("am", "3", "b17")
    fixed = record.control("008")
    assert (len(fixed), fixed[6:11], fixed[23], fixed[35:38]) == (40, "s2019", "o", "und")
    assert (record.values("020", "a"), record.values("776", "z")) == ([ONLINE], [PRINTED])
    assert record.control("245") == "14\x1faThe salt roads\x1fba history"
    assert record.first("100", "a") == "Vane"
    assert record.first("264", "bc") == "Harbour Press 2019"
    assert record.control("856") == "40\x1fuhttps://books.example/salt"


def test_a_serials_runs_make_one_record_with_their_coverage():
    serial = {"publication_title": "Tides", "online_identifier": "280836", "title_id": "t"}
    serial |= {"print_identifier": "1000-0453", "title_url": "https://j.example/t"}
    early = {"date_first_issue_online": "1990", "date_last_issue_online": "1995"}
    late = {"date_first_issue_online": "2001", "num_first_vol_online": "12", "embargo_info": "P1Y"}
    [entry] = items(kbart(serial | early, serial | late))
    record = entry.record
    assert record.leader[7] == "s"
    assert (record.values("022", "a"), record.values("776", "x")) == (["0028-0836"], ["1000-0453"])
    assert record.values("856", "z") == [
        "Available from 1990 to 1995",
        "Available from 2001 (vol. 12). Most recent 1 year not available",
    ]


@pytest.mark.parametrize(
    "headings",
    [
        "Title,Author(s),ISBN-13,URL,Year",
        "Titel;Verfasser;E-ISBN;Link;Erscheinungsjahr",
        "sep=|\nTitre|Auteur|ISBN numérique|Lien|Année",
        "Spring list, 2026\nTitle\tEverything\n\nBook Title\tAuthor\tISBN (online)\tURL\tPub. date",
    ],
)
def test_obvious_headings_need_no_mapping(headings):
    mark = next(each for each in "\t|;," if each in headings)
    row = mark.join(["Owls", "Ida Vane", "306406152", "https://b.example/1", "2019"])
    [entry] = items(f"{headings}\n{row}\n")
    wanted = (("245", "a"), ("100", "a"), ("020", "a"), ("856", "u"), ("264", "c"))
    found = [entry.record.first(*each) for each in wanted]
    assert found == ["Owls", "Ida Vane", ONLINE, "https://b.example/1", "2019"]


def test_beside_an_online_isbn_a_plain_one_is_the_printed_books():
    [entry] = items(f"Title,ISBN,eISBN\nOwls,{PRINTED},{ONLINE}\n")
    assert (entry.record.values("020", "a"), entry.record.values("020", "z")) == (
        [ONLINE],
        [PRINTED],
    )


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Café société", "cp1252"),
        ("Über die Größe der Städte für Bürger", "cp850"),
        ("Русская поэзия", "cp1251"),
        ("Łódź i Śląsk", "cp1250"),
        ("Русская поэзия", "utf-16"),
        ("Café", "utf-8-sig"),
    ],
)
def test_the_encoding_is_detected_and_a_guess_is_owned_up_to(title, encoding):
    [entry] = items(f"Title;ISBN\r\n{title};{ONLINE}\r\n".encode(encoding))
    assert entry.record.first("245", "a") == title
    assert bool(entry.warnings) == encoding.startswith("cp")


def test_one_bad_byte_costs_one_character():
    data = "Title,Year\nCafé,2001\nÖl ~,2002\n".encode().replace(b"~", b"\xff")
    assert titles(data) == ["Café", "Öl \ufffd"]


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("Bad,9.78E+12,2001", "rounded “9.78E+12”"),
        ("Bad,9780000000000,2001", "rounded"),
        (f",{ONLINE},2001", "no title"),
        (f"Bad, worse,{ONLINE},2001", "more cells"),
        (f'"Bad, worse,{ONLINE},2001', "never closed"),
        ("Total,,4003", "is a total"),
        ("Total: 2 titles", "may be a note"),
    ],
)
def test_a_bad_row_is_named_and_costs_no_neighbour(row, complaint):
    data = f'Title,ISBN,Year\nOwls,{ONLINE},2001\n{row}\nRule of 12",{PRINTED},2002\n'
    assert titles(data) == ["Owls", "?", 'Rule of 12"']
    problem = items(data)[1]
    assert problem.message.startswith("Record 2, row 3: ")
    assert complaint in problem.message
    assert problem.raw == f"{row}\n".encode()


def test_quotation_marks_are_text_in_kbart_and_hold_lines_together_in_csv():
    given = ['"Salt" roads', '"Unclosed', "'Tis pity", "'68 and after"]
    assert titles(kbart(*(EBOOK | {"publication_title": each} for each in given))) == given
    assert titles('Title,Author,Year\n"Salt,\nroads",Vane,2001\n') == ["Salt, roads"]


def test_a_file_that_breaks_off_in_a_row_says_so():
    assert "ends in the middle" in items(kbart(EBOOK, EBOOK)[:-70])[1].message


def test_what_a_database_or_a_spreadsheet_did_to_the_values_is_undone():
    changed = {"title_id": "17.0", "monograph_edition": "1.0", "first_author": "<i>V&#97;ne</i>"}
    changed["date_monograph_published_print"] = "43525"
    assert items(kbart(EBOOK | changed)) == items(kbart(EBOOK | {"title_id": "17"}))


def test_a_rounded_vendor_number_is_left_out():
    [entry] = items(kbart(EBOOK | {"title_id": "1.23457E+11"}))
    assert entry.record.control_number == ""
    assert "1.23457E+11" in entry.warnings[0]


def test_a_workbook_gives_its_first_table_with_the_links_behind_its_cells():
    rows = [
        ["Spring list"],
        [],
        ["Title", "ISBN", "Link"],
        ["Owls", 306406152, "Read it"],
        ["Salt", float(PRINTED), '=HYPERLINK("https://b.example/2","Read it")'],
        [1984, None, None],
    ]
    links = {"C4": "https://b.example/1", "A6": "https://b.example/3"}
    found = items(xlsx(links, About=[["Title", "Spring"], ["Terms", "None"]], Books=rows))
    assert [each.record.first("020", "a") for each in found] == [ONLINE, PRINTED, ""]
    assert [each.record.first("856", "u")[-2:] for each in found] == ["/1", "/2", "/3"]


def test_a_further_table_in_a_workbook_is_not_passed_over_in_silence():
    rows = [["Title", "Year"], ["Owls", 2001]]
    [_entry, problem] = items(xlsx(Books=rows, Journals=rows))
    assert "“Journals” was not read" in problem.message


def test_lists_are_read_from_archives():
    sheet = xlsx(Books=[["Title", "Year"], ["Owls", 2001]])
    members = {"a.xlsx": sheet, "README.txt": "Hello", "b.txt": kbart(EBOOK), "c.csv": "%PDF-1"}
    assert titles(zipped(members)) == ["Owls", "The salt roads", "?"]
    assert isinstance(problem := items(zipped(members))[2], Problem)
    assert "c.csv" in problem.message
    assert titles(gzip.compress(kbart(EBOOK))) == ["The salt roads"]


def test_a_mapping_outranks_the_headings_but_does_not_hinder_kbart():
    columns = {"title": "werk", "author": "-"}
    [entry] = items("Title,Werk,Author\nDr,Owls,Vane\n", columns=columns)
    assert (entry.record.first("245", "a"), entry.record.texts("100")) == ("Owls", [])
    assert titles(kbart(EBOOK), columns=columns) == ["The salt roads"]


@pytest.mark.parametrize(
    ("data", "columns", "complaint"),
    [
        ("Werk,Nr\nOwls,1\n", {}, "headings are “Werk”, “Nr”.*Title list columns"),
        ("Title,Nr\nOwls,1\n", {"url": "Where"}, "no column “Where”"),
        ("Title,ISBN\n", {}, "no titles"),
        (b"\xd0\xcf\x11\xe0", {}, "save it as .xlsx"),
        (zipped({"xl/workbook.xml": "<"}), {}, "workbook is damaged"),
    ],
    ids=["unmapped", "renamed", "empty", "xls", "damaged"],
)
def test_a_list_that_gives_nothing_is_refused(data, columns, complaint):
    with pytest.raises(UnreadableFile, match=complaint):
        items(data, columns=columns)


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(UnreadableFile, match="the limit"):
        items(xlsx(Books=[["Title"], ["Owls"]]))
