from playwright.sync_api import expect

from config.demo import books


def send(page, name, file):
    page.set_input_files("[name=file]", {"name": name, "mimeType": "", "buffer": file.read()})


def test_a_file_goes_from_upload_through_review_and_approval_to_undo(site, page, assert_accessible):
    site.sign_in(page, "librarian")
    page.get_by_role("link", name="Load your catalogue").click()
    send(page, "catalogue.mrc", books.catalog_file())
    page.get_by_role("button", name="Load into the catalogue").click()
    expect(page.get_by_role("status")).to_contain_text("29 loaded")
    before = site.run("export", "--to", "json").stdout

    site.sign_in(page, "staff")
    page.get_by_role("main").get_by_role("link", name="Upload a file").click()
    assert_accessible(page)
    send(page, "vendor.mrc", books.vendor_file())
    page.select_option("[name=rule]", label="ISBN: A valid ISBN")
    page.get_by_role("button", name="Upload and match").click()
    expect(page.get_by_role("link", name="1 Needs review")).to_be_visible()
    expect(page.get_by_role("link", name="Import…")).to_have_count(0)
    assert_accessible(page)

    site.sign_in(page, "librarian")
    page.get_by_role("link", name="Review", exact=True).click()
    page.get_by_role("link", name="1 Needs review").click()
    page.get_by_role("link", name="Dracula").click()
    assert_accessible(page)
    page.get_by_role("link", name="Choose this record").click()
    page.get_by_role("button", name="Accept overlay").click()
    page.get_by_role("link", name="Check before importing").click()
    page.get_by_role("button", name="Import 29 records").click()
    expect(page.get_by_role("status")).to_contain_text("8 added, 21 overlaid")
    assert site.run("export", "--to", "json").stdout != before

    page.get_by_role("link", name="Undo…").click()
    page.get_by_role("button", name="Undo 29 changes").click()
    expect(page.get_by_role("status")).to_contain_text("21 restored, 8 removed")
    assert site.run("export", "--to", "json").stdout == before
