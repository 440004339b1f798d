"""What a record's page puts first, and how it leads through the queue."""

import re
from html import unescape

import pytest
from django.urls import reverse

from imports.views import side_by_side
from matching.engine.evidence import Checked, Graded, Verdict
from records.description.outline import Area, outline
from records.record import Field, Flavour, Record
from tests.builders import authority, book, isbn, marc
from tests.feeds.steps import sold, take
from tests.fixtures import rows, stage


def url(name, *args):
    return reverse(f"admin:imports_batch_{name}", args=args)


def text(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def main_button(html):
    return re.search(r'dt-primary" name="action" value="(\w+)"', html)[1]


def deciding(brief):
    return [
        (row.label, *([span.text for span in cell if span.changed] for cell in row.cells))
        for row in brief
        if row.doubts
    ]


def edition(statement):
    lines = (f"250 $a{statement}", "264 #1$aLima :$bSur,$c1999", "300 $a200 p.")
    return book("035 $a(OCoLC)123", *lines, author="Vane, Ida", isbn=isbn(1), year=1999)


def verdict(**found):
    return Verdict(1, "", 0, 1000, **found)


def test_the_difference_that_raised_the_doubt_is_marked_with_ours_first(catalog, librarian_client):
    catalog.add(edition("2nd ed."))
    batch = stage(edition("3rd ed."), rule="STANDARD")
    page = librarian_client.get(url("record", batch.pk, 1))
    assert deciding(page.context["brief"]) == [("Edition", ["2nd"], ["3rd"])]
    assert re.search(r"Ours · record \d+ Incoming Title", text(page.text))
    assert "Field Ours Incoming Result" in text(page.text)
    assert "Points:" in page.text
    assert "Points:" not in re.sub("<details name.*?</details>", "", page.text, flags=re.DOTALL)


def test_a_difference_that_the_brief_form_hides_gets_its_own_row():
    ours, incoming = (book("260 $c1999", year=year) for year in (1999, 2001))
    doubted = verdict(
        grades=(Graded("date", "different", -100, True, "2001", "1999"),),
        checks=(Checked("LDR/06", "g", "a", False),),
    )
    assert deciding(side_by_side.against(ours, incoming, doubted)) == [
        ("LDR/06", ["a"], ["g"]),
        ("Date", ["1999"], ["2001"]),
    ]


def test_a_difference_at_the_end_of_a_long_title_is_not_cut_off():
    titles = [f"{'An act to amend the act ' * 30}of {year}" for year in (1998, 1999)]
    doubted = verdict(grades=(Graded("title-numbers", "different", -1, True, *titles[::-1]),))
    brief = side_by_side.against(*(book(title=each) for each in titles), doubted)
    assert deciding(brief) == [("Title", ["1998"], ["1999"])]
    assert sum(len(span.text) for span in brief[0].cells[0]) <= side_by_side.ROOM


def test_a_tie_shows_how_the_candidates_differ(catalog, librarian_client):
    catalog.add(*(book(f"300 $a{pages} p.", isbn=isbn(1)) for pages in (100, 200)))
    page = librarian_client.get(url("record", stage(book(isbn=isbn(1))).pk, 1))
    assert deciding(page.context["brief"]) == [("Extent", ["200"], ["100"], [])]
    assert "Compare the candidates" in page.text


@pytest.mark.parametrize("lines", [(), ("500 $aAnother note",)])
def test_a_repeat_is_compared_with_its_earlier_record_and_skipped(catalog, librarian_client, lines):
    batch = stage(book(isbn=isbn(1)), book(*lines, isbn=isbn(1)))
    page = librarian_client.get(url("record", batch.pk, 2))
    assert "Earlier in this file · record 1 · Will be added" in text(page.text)
    assert main_button(page.text) == "ignore"
    librarian_client.post(url("decide", batch.pk, 2), {"action": "add", "target": "new"})
    assert rows(batch)[1].decision == "add"


def test_a_doubtful_repeat_is_not_added_by_the_main_button(catalog, librarian_client):
    batch = stage(edition("2nd ed."), edition("3rd ed."), rule="STANDARD")
    page = librarian_client.get(url("record", batch.pk, 2))
    assert deciding(page.context["brief"]) == [("Edition", ["2nd"], ["3rd"])]
    assert main_button(page.text) == "ignore"


def test_a_member_found_by_its_number_shows_no_points(catalog, librarian_client):
    take("A", sold("a", 1))
    batch = stage(sold("a", 1, "520 $aNew"), collection="A")
    page = text(librarian_client.get(url("record", batch.pk, 1)).text)
    assert "Same number in the collection" in page
    assert "1,000" not in page


def test_removing_a_record_does_not_look_like_skipping(catalog, librarian_client):
    catalog.add(book(isbn=isbn(1)))
    batch = stage(marc(f"020 $a{isbn(1)}", leader="00000dam a2200000   4500"))
    page = librarian_client.get(url("record", batch.pk, 1)).text
    assert re.findall(r'dt-danger" name="action" value="(\w+)"', page) == ["remove"]


@pytest.mark.parametrize("query", ["outcome=review", "show=waiting"])
def test_the_queue_is_counted_and_ends_with_the_next_step(catalog, librarian_client, query):
    catalog.add(*(book(isbn=isbn(n // 2)) for n in range(6)))
    batch = stage(*(book(isbn=isbn(n)) for n in (0, 9, 1, 2)))

    def skip(position):
        address = f"{url('decide', batch.pk, position)}?{query}"
        return librarian_client.post(address, {"action": "ignore"}, follow=True)

    assert "2 of 3 2 to review" in text(skip(1).text)
    end = skip(4)
    assert "1 record in this list is still undecided" in end.text
    assert end.context["resume"] == f"{url('record', batch.pk, 3)}?{query}"
    end = skip(3).text
    assert "Nothing is left to decide" in end
    assert f'dt-primary" href="{url("approve", batch.pk)}"' in end


def test_every_format_has_a_brief_form():
    unimarc = marc("200 $aLe sel$fIda Vane", "210 $aParis$cSeuil$d1999", flavour=Flavour.UNIMARC)
    assert outline(unimarc)[Area.TITLE] == "Le sel / Ida Vane"
    assert outline(unimarc)[Area.IMPRINT] == "Paris : Seuil, 1999"
    assert outline(book(title="... report.$nPart 2"))[Area.TITLE] == "... report. Part 2"
    pica = Record.of([Field.of("021A", "", [("a", "Das @Salz")])], flavour=Flavour.PICA)
    assert outline(pica)[Area.TITLE] == "Das Salz"
    heading = outline(authority("100 $aVane, Ida", "400 $wnne$aVane, I."))
    assert (heading[Area.HEADING], heading[Area.VARIANTS]) == ("Vane, Ida", "Vane, I.")


def test_a_doubt_about_spacing_alone_is_marked_too():
    titles = ("Funding $ource$", "Funding $ ource $")
    ours, incoming = (book(title=each.replace("$", "{dollar}")) for each in titles)
    doubted = verdict(grades=(Graded("title", "different", -1, True, *titles[::-1]),))
    brief = side_by_side.against(ours, incoming, doubted)
    assert deciding(brief) == [("Title", ["$ource$"], ["$ ource $"])]
