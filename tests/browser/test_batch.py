from playwright.sync_api import expect

from tests.fixtures import as_file
from tests.imports.test_progress import edition

PROFILE = """
from imports.models import Profile
Profile.objects.create(name="Salt Press", if_poorer="overlay")
"""


def test_records_with_one_cause_take_one_decision(site, page, assert_accessible, tmp_path):
    ours, vendors = tmp_path / "ours.mrc", tmp_path / "vendor.mrc"
    ours.write_bytes(as_file(*map(edition, range(5))).read())
    vendors.write_bytes(as_file(*(edition(n, year=2011) for n in range(5))).read())
    site.run("load", str(ours))
    site.run("shell", "--command", PROFILE)
    page.set_viewport_size({"width": 1366, "height": 768})
    site.sign_in(page, "librarian")

    page.get_by_role("main").get_by_role("link", name="Upload a file").click()
    setting = page.get_by_role("definition").filter(has_text="Overlay anyway")
    expect(setting).to_be_hidden()
    page.select_option("[name=profile]", label="Salt Press")
    expect(setting).to_be_visible()
    page.set_input_files("[name=file]", vendors)
    page.get_by_role("button", name="Upload and match").click()

    page.get_by_role("link", name="5 Like ours, but its date differs.").click()
    assert_accessible(page)
    page.get_by_role("checkbox", name="Salt roads").uncheck()
    page.get_by_role("checkbox", name="Harbour lights").click(modifiers=["Shift"])
    expect(page.locator("[data-ticked]")).to_have_text("2")
    page.get_by_role("button", name="Add as new").click()
    page.get_by_role("button", name="Take back your last decision (2 records)").click()
    expect(page.locator("[data-ticked]")).to_have_text("5")
    page.get_by_role("button", name="Overlay our records").click()

    page.get_by_role("link", name="Import…").click()
    expect(page.get_by_role("button", name="Import 5 records")).to_be_in_viewport(ratio=1)
    assert_accessible(page)
    page.get_by_role("link", name="Back to the batch").click()
    expect(page.get_by_role("button", name="Take back their decisions")).to_be_hidden()
    page.get_by_role("checkbox", name="Tick every record").check()
    assert_accessible(page)
    page.get_by_role("button", name="Take back their decisions").click()
    expect(page.get_by_role("link", name="5 Needs review")).to_be_visible()
