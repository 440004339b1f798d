import json

from playwright.sync_api import expect

from tests.builders import book, isbn
from tests.fixtures import DAMAGED, as_file


def tab_to(page, locator):
    for _ in range(80):
        if locator.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError("The keyboard cannot reach it")


def test_a_batch_is_reviewed_and_approved_by_keyboard_alone(
    site, page, tmp_path, assert_accessible
):
    held = [book("504 $aIndex.", isbn=isbn(1)), book(isbn=isbn(2)), book(isbn=isbn(2))]
    incoming = [
        book("520 $aA summary.", title="First", isbn=isbn(1)),
        book(title="Second", isbn=isbn(2)),
        book(title="Third", isbn=isbn(3)),
        DAMAGED,
    ]
    (tmp_path / "held.mrc").write_bytes(as_file(*held).read())
    (tmp_path / "vendor.mrc").write_bytes(as_file(*incoming).read())
    site.run("load", tmp_path / "held.mrc")
    site.run("stage", tmp_path / "vendor.mrc", "--rule", "ISBN")
    site.sign_in(page, "librarian")
    page.goto(f"{site.url}/imports/batch/2/")

    def press(key, heading):
        with page.expect_navigation():
            page.keyboard.press(key)
        expect(page.locator(".dt-heading")).to_contain_text(heading)

    press("j", "First")
    press("j", "Second")
    press("k", "First")
    expect(page.get_by_text("would remove fields from 504")).to_be_visible()
    assert_accessible(page)
    tab_to(page, page.get_by_label("Keep ours: 504"))
    page.keyboard.press("Space")
    expect(page.get_by_text("What the overlay would change")).to_be_visible()
    press("a", "Second")
    press("2", "Second")
    press("a", "Third")
    press("s", "Record 4")
    with page.expect_navigation():
        page.keyboard.press("e")
    expect(page.get_by_label("The incoming record")).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("=245  10$aFourth")
    page.keyboard.press("Tab")
    press("Enter", "Fourth")
    press("a", "Nothing is left to decide")

    tab_to(page, page.get_by_role("link", name="Check before importing"))
    press("Enter", "Import vendor.mrc?")
    assert_accessible(page)
    tab_to(page, page.get_by_role("button", name="Import 3 records"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text(
        "1 added, 2 overlaid, 0 unchanged, 1 skipped"
    )
    exported = site.run("export", "--to", "mrk").stdout
    assert "=504" in exported
    titles = [line[9:] for line in exported.splitlines() if line.startswith("=245")]
    assert [title.removeprefix("a") for title in titles] == [
        "First",
        "Second",
        "Salt roads",
        "Fourth",
    ]


def test_field_choices_outlast_moving_on_and_an_expired_session(site, page, tmp_path):
    held = [book("504 $aIndex.", "505 $aContents.", isbn=isbn(1))]
    incoming = [book(title="First", isbn=isbn(1)), book(title="Second", isbn=isbn(2))]
    (tmp_path / "held.mrc").write_bytes(as_file(*held).read())
    (tmp_path / "vendor.mrc").write_bytes(as_file(*incoming).read())
    site.run("load", tmp_path / "held.mrc")
    site.run("stage", tmp_path / "vendor.mrc", "--rule", "ISBN", "--if-poorer", "overlay")
    site.sign_in(page, "librarian")
    page.goto(f"{site.url}/imports/batch/2/records/1/")
    heading, unsaved = page.locator(".dt-heading"), page.get_by_text("saved when you accept")

    def sign_in_again():
        page.get_by_role("dialog").get_by_label("Password").fill("pw")
        page.keyboard.press("Enter")

    page.get_by_label("Keep ours: 504").check()
    expect(unsaved).to_be_visible()
    page.get_by_label("Keep ours: 504").uncheck()
    expect(unsaved).to_be_hidden()

    page.context.clear_cookies()
    page.get_by_label("Keep ours: 504").check()
    sign_in_again()
    expect(page.locator("#comparison h3")).to_have_text("The overlay would remove fields from 505")

    page.once("dialog", lambda warning: warning.dismiss())
    with page.expect_event("dialog"):
        page.keyboard.press("j")
    expect(heading).to_have_text("First")

    page.context.clear_cookies()
    page.keyboard.press("a")
    sign_in_again()
    expect(heading).to_have_text("Second")
    page.get_by_role("link", name="Previous").click()
    expect(page.get_by_label("Keep ours: 504")).to_be_checked()
    expect(page.get_by_label("Keep ours: 505")).not_to_be_checked()


def test_the_site_stays_usable_while_50000_records_are_staged(site, page, shared_data):
    site.sign_in(page, "staff")
    page.goto(f"{site.url}/imports/batch/upload/")
    page.set_input_files("[name=file]", shared_data / "gpo" / "catalog.mrc.gz")
    page.select_option("[name=rule]", label="OCLC: An OCLC number in 035 or 001")
    page.get_by_role("button", name="Upload and match").click()
    expect(page.get_by_text("Reading the file")).to_be_visible()

    site.sign_in(page, "librarian")
    page.get_by_role("link", name="Matching rules").click()
    expect(page.get_by_text("Matches on ISBN alone.")).to_be_visible()
    assert json.loads(site.run("batches", "--json").stdout)[0]["state"] == "staging"
    page.goto(f"{site.url}/imports/batch/1/")
    expect(page.get_by_role("link", name="50,000 All records")).to_be_visible(timeout=300_000)
