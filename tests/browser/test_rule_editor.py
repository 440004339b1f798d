import re

import pytest
from playwright.sync_api import expect

from tests.browser.test_session import sign_in_again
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


def add_matchpoint(page, tag, index, points):
    page.get_by_text("Add matchpoint").click()
    page.get_by_label("Find an index by tag").fill(tag)
    offers = page.locator(".dt-picker[open] button:visible")
    expect(offers.filter(has_text="Barcode")).to_have_count(0)
    offers.filter(has_text=re.compile(rf"^{index} {tag}")).click()
    page.get_by_label(f"{index}: points").fill(str(points))


def choose_isbn(page):
    page.get_by_label("New matchpoint: look in the index").select_option("isbn")
    expect(page.get_by_label("ISBN: points")).to_have_value("1000")


def test_four_matchpoints_add_up_on_the_bench(editor, assert_accessible):
    page = editor
    choose_isbn(page)
    for point in [("022", "ISSN", 1000), ("245", "Title", 500), ("100", "Author", 100)]:
        add_matchpoint(page, *point)
    expect(page.locator("#words")).to_contain_text("Matches on ISBN alone, or ISSN alone.")
    expect(page.locator("#warnings")).to_contain_text("“title” can never change")

    result, incoming = page.locator("#result"), page.locator("#incoming")
    incoming.fill("100 $aVane, Ida\n245 $aSalt roads")
    expect(result).to_contain_text("Falls short Points: 600. A match needs 1,000.")
    incoming.fill(f"020 $a{isbn(1)}\n245 $aSalt roads")
    expect(result).to_contain_text("Matches Points: 1,500. A match needs 1,000.")

    page.get_by_label("Author: points").fill("500")
    page.locator("summary", has_text="Author: where the key comes from").click()
    page.get_by_role("button", name="Name a field").click()
    expect(page.locator("[name$=components-0-tag]")).to_have_value("100")
    assert_accessible(page)
    page.get_by_role("button", name="Move up").click()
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
    choose_isbn(page)
    page.get_by_role("button", name="Add check").click()
    expect(page.locator("#words")).to_contain_text("on ISBN alone, provided 245$a agrees.")

    page.get_by_label("Incoming record: find").fill("tides")
    page.get_by_role("button", name="vendor.mrc, record 1").click()
    result = page.locator("#result")
    expect(result).to_contain_text("Vetoed")
    expect(result).to_contain_text("Ours: salt roads Incoming: tides")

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
    choose_isbn(page)
    page.get_by_label("Title and name").check()
    page.get_by_text("Add comparison").press("Enter")
    expect(page.get_by_label("Find an element")).to_be_focused()
    page.keyboard.type("title")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Title: same")).to_be_focused()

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
    expect(page.get_by_text("Saved SURE as revision 1.")).to_be_visible()
    expect(page.locator(".dt-scope summary")).to_contain_text("Books")
    expect(page.locator(".dt-excused")).to_be_visible()
    page.get_by_role("link", name="History").click()
    expect(page.get_by_text("excused in a later version if close; only for books")).to_be_visible()


def end_session_at(page, button):
    """Press it whether or not a preview, still on its way, has already asked for a sign-in."""
    page.context.clear_cookies()
    button.dispatch_event("click")


def test_standard_is_compact_and_its_edits_outlast_the_session(site, page):
    page.set_viewport_size({"width": 1366, "height": 768})
    site.sign_in(page, "librarian")
    page.goto(f"{site.url}/matching/matcher/")
    page.get_by_role("link", name="STANDARD", exact=True).click()
    words, save = page.locator("#words"), page.get_by_role("button", name="Save rule")
    expect(words).to_be_in_viewport(ratio=1)
    assert words.evaluate("box => box.scrollHeight <= box.clientHeight")
    expect(page.locator("#entries [type=number]:not(:visible)")).to_have_count(0)
    assert 768 < page.evaluate("document.documentElement.scrollHeight") < 2500
    assert page.evaluate("document.documentElement.scrollWidth") <= 1366
    save.click()
    expect(page.get_by_text("Nothing has changed, so STANDARD stays at revision 1")).to_be_visible()
    expect(page.locator("#result")).to_contain_text("Pick or paste")
    expect(page.locator("#trial")).not_to_be_empty()

    # Typing, removing a row and saving each meet an ended session.
    page.context.clear_cookies()
    page.get_by_label("Review from").fill("750")
    expect(page.get_by_role("dialog")).to_be_visible()
    expect(page.locator("main [type=password]")).to_have_count(0)
    sign_in_again(page)
    expect(words).to_contain_text("Between 750 and 1,000 points")
    end_session_at(page, page.get_by_role("button", name="Scale: remove"))
    sign_in_again(page)
    expect(page.get_by_label("Scale: same")).to_have_count(0)

    page.once("dialog", lambda warning: warning.dismiss())
    with page.expect_event("dialog"):
        page.get_by_role("link", name="History").click(no_wait_after=True)
    expect(page.get_by_text("Unsaved changes")).to_be_visible()

    end_session_at(page, save)
    sign_in_again(page)
    expect(page.get_by_text("Saved STANDARD as revision 2.")).to_be_visible()
    expect(page.get_by_label("Review from")).to_have_value("750")
    expect(page.get_by_label("Scale: same")).to_have_count(0)
