"""Nothing typed is lost, whatever becomes of the session or the server."""

from playwright.sync_api import expect

from tests.builders import book
from tests.fixtures import as_file


def sign_in_again(page, password="pw"):
    page.get_by_role("dialog").get_by_label("Password").fill(password)
    page.keyboard.press("Enter")


def test_work_outlasts_the_session(site, page, assert_accessible):
    dialog = page.get_by_role("dialog")
    site.sign_in(page, "librarian")

    # An upload, with a refusal to sign in and a wrong password on the way.
    page.goto(f"{site.url}/imports/batch/load/")
    file = {"name": "ours.mrc", "mimeType": "text/plain", "buffer": as_file(book()).read()}
    page.set_input_files("[type=file]", file)
    page.context.clear_cookies()
    page.locator("main form .dt-primary").click()
    dialog.get_by_role("button", name="Not now").click()
    expect(page.get_by_role("alert")).to_contain_text("nothing was sent")
    page.locator("main form .dt-primary").click()
    sign_in_again(page, "wrong")
    expect(dialog).to_contain_text("password is wrong")
    assert_accessible(page)
    sign_in_again(page)
    expect(page.locator("h1")).to_contain_text("ours.mrc")
    expect(page.get_by_role("link", name="Undo")).to_be_visible()

    # htmx, after somebody else has signed in from another tab.
    page.goto(f"{site.url}/imports/modificationtemplate/add/")
    page.fill("[name=name]", "Proxy")
    other = page.context.new_page()
    site.sign_in(other, "administrator")
    other.close()
    page.locator(".dt textarea").first.fill("=LDR  00000nam a2200000 a 4500\n=245  10$aTide mills")
    expect(dialog).to_contain_text("Somebody else has signed in")
    with page.expect_response(lambda answer: "preview" in answer.url and answer.ok):
        sign_in_again(page)
    expect(page.locator("[name=name]")).to_have_value("Proxy")

    # A stock form: a warning, an unreachable server, a sign-in elsewhere, and a double click.
    page.goto(f"{site.url}/catalog/stopword/add/")
    page.locator("[name=word]").press_sequentially("zzz")
    page.once("dialog", lambda warning: warning.dismiss())
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Batches").click(no_wait_after=True)
    page.context.set_offline(True)
    page.locator("[name=_continue]").click()
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    page.context.set_offline(False)
    other = page.context.new_page()
    site.sign_in(other, "librarian")
    other.close()
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url))
    page.locator("[name=_continue]").evaluate("button => { button.click(); button.click() }")
    expect(page.get_by_text("You may edit it again")).to_be_visible()
    assert len(posts) == 1

    # A download works until its file comes.
    page.goto(f"{site.url}/matching/matcher/")
    with page.expect_download():
        page.get_by_role("link", name="Export all").click()
    expect(page.locator(".dt-working")).to_have_count(0)

    # A dialog that is locked out says so, and notices a sign-in from another tab.
    page.goto(f"{site.url}/catalog/stopword/add/")
    page.fill("[name=word]", "yyy")
    page.context.clear_cookies()
    page.locator("[name=_save]").click()
    refusal = '<main data-problem="Too many failed sign-ins.">'
    expect(dialog).to_be_visible()
    page.route(
        "**/login/again/",
        lambda route: (
            route.fulfill(status=429, body=refusal)
            if route.request.method == "POST"
            else route.continue_()
        ),
    )
    sign_in_again(page)
    expect(dialog).to_contain_text("Too many failed sign-ins")
    other = page.context.new_page()
    site.sign_in(other, "librarian")
    other.close()
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(page.get_by_text("was added successfully")).to_be_visible()
