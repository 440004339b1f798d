from playwright.sync_api import expect


def test_the_way_in_is_accessible_in_light_and_dark(site, page, assert_accessible):
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        for path in ("/", "/no-such-page/"):
            page.goto(site.url + path)
            assert_accessible(page)


def test_an_administrator_adds_a_colleague_who_can_then_sign_in(site, page):
    site.sign_in(page, "administrator")
    page.goto(f"{site.url}/auth/user/add/")
    page.fill("[name=username]", "cataloguer")
    page.fill("[name=password1]", "salt-roads-1987")
    page.fill("[name=password2]", "salt-roads-1987")
    page.get_by_label("Staff", exact=True).check()
    page.locator("[name=_save]").click()
    expect(page.get_by_text("was added successfully")).to_be_visible()

    page.context.clear_cookies()
    page.goto(site.url)
    page.fill("[name=username]", "cataloguer")
    page.fill("[name=password]", "salt-roads-1987")
    page.keyboard.press("Enter")

    expect(page).to_have_url(f"{site.url}/")
    expect(page.get_by_role("link", name="Users")).to_have_count(0)


def test_the_language_is_chosen_from_the_keyboard(site, page, assert_accessible):
    page.goto(site.url)
    page.get_by_role("button", name="Français").press("Enter")
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    page.get_by_role("button", name="English").press("Enter")
    expect(page.locator("html")).to_have_attribute("lang", "en-gb")
    site.sign_in(page, "librarian")
    page.locator("[aria-controls=user-menu]").press("Enter")
    page.get_by_role("button", name="Deutsch").press("Enter")
    expect(page.locator("html")).to_have_attribute("lang", "de")
    assert_accessible(page)
