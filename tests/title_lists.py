"""Title lists as vendors send them."""

import io

import openpyxl

KBART_HEADINGS = (
    "publication_title print_identifier online_identifier date_first_issue_online "
    "num_first_vol_online num_first_issue_online date_last_issue_online num_last_vol_online "
    "num_last_issue_online title_url first_author title_id embargo_info coverage_depth notes "
    "publisher_name publication_type date_monograph_published_print "
    "date_monograph_published_online monograph_volume monograph_edition first_editor"
)
PRINTED, ONLINE = "9780060404536", "9780306406157"
EBOOK = {
    "publication_title": "The salt roads: a history",
    "print_identifier": PRINTED,
    "online_identifier": ONLINE,
    "title_url": "https://books.example/salt",
    "first_author": "Vane",
    "title_id": "b17",
    "publisher_name": "Harbour Press",
    "publication_type": "monograph",
    "date_monograph_published_print": "2019-03-01",
    "date_monograph_published_online": "2021-01-01",
    "monograph_edition": "1",
}


def kbart(*rows):
    names = KBART_HEADINGS.split()
    lines = [names, *([row.get(name, "") for name in names] for row in rows)]
    return "".join("\t".join(line) + "\n" for line in lines).encode()


def xlsx(links=(), **sheets):
    """`links` are for cells of the last sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell, address in dict(links).items():
        sheet[cell].hyperlink = address
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
