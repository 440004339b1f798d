"""The editors of overlay sets and templates, each with its preview."""

from playwright.sync_api import expect

from records.text import from_text
from tests.browser.test_session import sign_in_again
from tests.builders import isbn
from tests.fixtures import as_file

PROXY = "https://proxy.example.org/login?url="
BOOK = f"020 $a{isbn(1)}\n245 10 $aSalt roads\n"


def test_a_set_and_a_template_are_tried_on_real_records(site, page, tmp_path, assert_accessible):
    for name, more in (("held", "500 $aSigned"), ("vendor", "856 40 $uhttps://example.org/1")):
        (tmp_path / f"{name}.mrc").write_bytes(as_file(from_text(BOOK + more)).read())
    site.run("load", tmp_path / "held.mrc")
    site.run("stage", tmp_path / "vendor.mrc", "--rule", "ISBN")
    site.sign_in(page, "librarian")
    result = page.locator("#result")

    page.goto(f"{site.url}/imports/overlayset/")
    page.get_by_role("link", name="Keep local work").click()
    note = result.locator("tbody", has_text="Signed")
    expect(note).to_contain_text("Removed")
    page.context.clear_cookies()
    page.get_by_role("button", name="Add field rule").click()
    page.locator(":focus").fill("500")
    sign_in_again(page)
    expect(note).to_contain_text("Kept Protect: 500")
    expect(note).to_be_in_viewport()
    assert_accessible(page)
    page.locator("[name=_continue]").click()
    expect(page.get_by_text("was changed successfully")).to_be_visible()
    expect(note).to_contain_text("Kept Protect: 500")

    page.goto(f"{site.url}/imports/modificationtemplate/add/")
    page.fill("[name=name]", "Vendor")
    page.get_by_role("button", name="Drop FAST headings").click()
    page.get_by_role("button", name="Put our proxy before 856$u").click()
    page.keyboard.insert_text(PROXY)
    expect(result).to_contain_text(f"{PROXY}https://example.org/1")
    assert_accessible(page)
    page.locator(".delete-template").first.click()
    page.locator("[name=_save]").click()
    expect(page.get_by_text(f"1. Put “{PROXY}” before 856$u")).to_be_visible()
