"""Parts of pages that htmx keeps current."""

from playwright.sync_api import expect

from tests.builders import book, isbn
from tests.fixtures import as_file


def test_a_download_comes_and_is_then_listed(site, page, tmp_path):
    (tmp_path / "held.mrc").write_bytes(as_file(book("999 $c1", isbn=isbn(1))).read())
    (tmp_path / "vendor.mrc").write_bytes(as_file(book(title="Tide mills", isbn=isbn(2))).read())
    site.run("load", tmp_path / "held.mrc")
    site.run("stage", tmp_path / "vendor.mrc", "--rule", "ISBN")
    site.run("commit", "2")
    site.sign_in(page, "librarian")
    page.goto(f"{site.url}/ils/download/")
    with page.expect_download():
        page.get_by_role("link", name="MARCXML").click()
    expect(page.locator("#downloads tbody tr")).to_have_count(1)


def test_an_error_is_told_and_not_swapped_in_and_a_poll_outlasts_it(site, page):
    answers = [
        {"status": 503, "body": '<main data-problem="Restarting.">Error page</main>'},
        {"body": '<p id="poll">Done</p>'},
    ]
    page.route("**/progress", lambda route: route.fulfill(**answers.pop(0)))
    site.sign_in(page, "staff")
    poll = (
        '<p id="poll" hx-get="/progress" hx-trigger="load delay:1ms" hx-swap="outerHTML">Busy</p>'
    )
    page.locator("main").evaluate(
        "(main, html) => htmx.process((main.innerHTML = html, main))", poll
    )
    expect(page.get_by_role("alert")).to_contain_text("Restarting.")
    expect(page.get_by_text("Error page")).to_have_count(0)
    expect(page.locator("#poll")).to_have_text("Done")
    expect(page.get_by_role("alert")).to_have_count(0)
