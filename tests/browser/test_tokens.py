from playwright.sync_api import expect


def test_a_new_token_is_copied_by_its_button(site, page, assert_accessible):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    site.sign_in(page, "staff")
    page.goto(f"{site.url}/api/token/add/")
    assert_accessible(page)
    page.fill("[name=name]", "Nightly")
    page.get_by_role("button", name="Make the token").click()
    page.get_by_role("button", name="Copy the token").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == page.inner_text("#secret")
