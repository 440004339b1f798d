import pytest
from playwright.sync_api import expect

from tests.builders import book, isbn
from tests.fixtures import as_file


@pytest.fixture
def editor(site, page, tmp_path):
    (tmp_path / "held.mrc").write_bytes(as_file(book(author="Vane, Ida", isbn=isbn(1))).read())
    vendor = book(title="Tides", author="Vane, Ida", isbn=isbn(1))
    (tmp_path / "vendor.mrc").write_bytes(as_file(vendor).read())
    site.run("load", tmp_path / "held.mrc")
    site.run("stage", tmp_path / "vendor.mrc", "--rule", "ISBN")
    site.sign_in(page, "librarian")
    page.get_by_role("link", name="Matching rules").click()
    page.get_by_role("link", name="New rule").click()
    return page


def fill_matchpoint(page, number, index, tag, points):
    point = page.get_by_role("group", name=f"Matchpoint {number}")
    point.get_by_label("Look in the index").select_option(label=index)
    expect(point.get_by_label("Tag")).to_have_value(tag)
    point.get_by_label("Points").fill(str(points))


def test_four_matchpoints_add_up_on_the_bench(editor, assert_accessible):
    page = editor
    points = [("ISBN", "020", 1000), ("ISSN", "022", 1000), ("Title", "245", 500)]
    for number, point in enumerate(points, 1):
        fill_matchpoint(page, number, *point)
        page.get_by_role("button", name="Add matchpoint").click()
    fill_matchpoint(page, 4, "Author", "100", 100)
    expect(page.locator("#words")).to_contain_text("Matches on ISBN alone, or ISSN alone.")
    expect(page.locator("#words")).to_contain_text("Matchpoint 3 (title) can never change")

    result, incoming = page.locator("#result"), page.locator("#incoming")
    incoming.fill("100 $aVane, Ida\n245 $aSalt roads")
    expect(result).to_contain_text("Falls short Points: 600. A match needs 1,000.")
    incoming.fill(f"020 $a{isbn(1)}\n245 $aSalt roads")
    expect(result).to_contain_text("Matches Points: 1,500. A match needs 1,000.")

    page.get_by_role("group", name="Matchpoint 4").get_by_label("Points").fill("500")
    page.get_by_role("button", name="Move matchpoint 4 up").click()
    expect(page.locator("#words")).to_contain_text("or author and title together.")
    assert_accessible(page)

    page.get_by_role("button", name="Save rule").click()
    expect(page.get_by_text("Give the rule a short code")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Code").fill("FOUR")
    page.get_by_role("button", name="Save rule").click()
    expect(page.get_by_text("Saved FOUR as revision 1.")).to_be_visible()
    expect(page.locator("#words")).to_contain_text("or author and title together.")
    page.get_by_role("link", name="History").click()
    assert_accessible(page)
    page.get_by_role("main").or_(page.locator("h1")).get_by_text("Matching rules").click()
    assert_accessible(page)


def test_a_check_on_the_title_vetoes_on_the_bench(editor, assert_accessible):
    page = editor
    page.emulate_media(color_scheme="dark")
    fill_matchpoint(page, 1, "ISBN", "020", 1000)
    page.get_by_role("button", name="Add check").click()
    expect(page.locator("#words")).to_contain_text("on ISBN alone, provided 245$a agrees.")

    page.get_by_label("Incoming record: find").fill("tides")
    page.get_by_role("button", name="vendor.mrc, record 1").click()
    result = page.locator("#result")
    expect(result).to_contain_text("Vetoed")
    expect(result).to_contain_text("Incoming: tides Catalogue: salt roads")

    page.get_by_text("Why didn't this match that?").click()
    page.locator("#other").fill(f"020 $a{isbn(2)}\n245 $aTides.")
    expect(result).to_contain_text("No ISBN in common")
    assert_accessible(page)

    page.get_by_text("Try a batch").click()
    page.locator("#trial-batch").select_option(label="vendor.mrc (1)")
    expect(page.locator("#trial")).to_contain_text("1 record comes out differently")
    expect(page.locator("#trial")).to_contain_text("Matched → New")
    assert_accessible(page)


def test_a_comparison_is_edited_in_its_row_from_the_keyboard(editor, assert_accessible):
    page = editor
    page.get_by_label("Code").fill("SURE")
    fill_matchpoint(page, 1, "ISBN", "020", 1000)
    page.get_by_label("Title and name").check()
    page.get_by_role("button", name="Add comparison").click()
    expect(page.get_by_label("Title: compare")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".dt-help p")).to_be_visible()

    contradicts = page.get_by_label("Title: contradicts if")
    contradicts.select_option(label="Different")
    contradicts.focus()
    for key in ("Tab", "Enter", "Tab", "Space"):
        page.keyboard.press(key)
    page.get_by_role("group", name="Excused in a later version").get_by_label("Close").check()
    assert_accessible(page)
    page.keyboard.press("Escape")
    expect(page.locator(".dt-scope summary")).to_be_focused()
    expect(page.locator("#words")).to_contain_text("with a name, and not contradicted by title.")

    page.get_by_role("button", name="Save rule").click()
    expect(page.locator(".dt-scope summary")).to_contain_text(
        "Books · excused", use_inner_text=True
    )
    page.get_by_role("link", name="History").click()
    expect(page.get_by_text("excused in a later version if close; only for books")).to_be_visible()
