"""What Unfold's scripts do on the admin's own pages."""

from playwright.sync_api import expect


def test_a_template_is_made_and_deleted_without_leaving_a_profile(site, page):
    site.sign_in(page, "librarian")
    page.goto(f"{site.url}/imports/profile/add/")
    page.fill("[name=name]", "Quay")
    chosen = page.locator("[name=template] option:checked")
    menu = page.locator(".field-template .related-widget-wrapper [x-ref]").first
    dialog = page.frame_locator("#modal-content iframe")

    menu.click()
    page.locator("#add_id_template").click()
    dialog.locator("[name=name]").fill("Proxy")
    dialog.locator("[name=_save]").click()
    expect(chosen).to_have_text("Proxy")
    expect(page.locator("#modal-overlay")).to_be_hidden()

    if not page.locator("#delete_id_template").is_visible():
        menu.click()
    page.locator("#delete_id_template").click()
    dialog.locator("#content [type=submit]").click()
    expect(chosen).to_have_attribute("value", "")
    expect(page.locator("[name=name]")).to_have_value("Quay")


def test_a_question_mark_does_not_veil_the_page(site, page):
    site.sign_in(page, "staff")
    page.keyboard.press("Shift+?")
    assert not page.evaluate("Alpine.$data(document.body).shortcutsOpen")
