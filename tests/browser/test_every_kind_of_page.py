"""One page of each kind in German, whose words are longest, on a small laptop."""

from django.conf import settings
from playwright.sync_api import expect

from tests.builders import book, isbn
from tests.fixtures import as_file

LIGHT = (
    "/",
    "/imports/batch/upload/",
    "/imports/batch/2/records/1/",
    "/catalog/catalogrecord/1/",
    "/feeds/collection/",
    "/matching/matcher/1/",
    "/auth/group/1/change/",
)
DARK = ("/imports/batch/", "/imports/batch/2/", "/imports/profile/add/", "/manual/languages/")
BROKEN_WORDS = r"""() => {
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const range = document.createRange(), broken = [];
    while (texts.nextNode()) {
        const text = texts.currentNode;
        if (getComputedStyle(text.parentElement).hyphens === "auto") continue;
        for (const word of text.data.matchAll(/\p{L}{6,}/gu)) {
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            const lines = new Set([...range.getClientRects()].map(box => box.top));
            if (lines.size > 1) broken.push(word[0]);
        }
    }
    return broken;
}"""


def test_whole_pages_are_accessible_and_hold_their_words(site, page, tmp_path, assert_accessible):
    held, vendor = tmp_path / "held.mrc", tmp_path / "vendor.mrc"
    held.write_bytes(as_file(book("086 $aA 13.2", "260 $bQuay", isbn=isbn(1))).read())
    vendor.write_bytes(as_file(book("086 $aA 13.3", "260 $bMole", isbn=isbn(1))).read())
    site.run("load", held)
    site.run("stage", vendor, "--rule", "ISBN", "--collection", "Quay")
    page.set_viewport_size({"width": 1366, "height": 768})
    site.sign_in(page, "administrator")
    cookie = {"name": settings.LANGUAGE_COOKIE_NAME, "value": "de", "url": site.url}
    page.context.add_cookies([cookie])

    for scheme, paths in (("light", LIGHT), ("dark", DARK)):
        page.emulate_media(color_scheme=scheme)
        for path in paths:
            assert page.goto(site.url + path).ok, path
            assert_accessible(page, within="html")
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
            assert page.evaluate(BROKEN_WORDS) == [], path

    # Our catalogue outranks Django's, and "Close" is also a degree of agreement.
    page.goto(f"{site.url}/auth/group/1/change/")
    expect(page.locator("#submit-row a")).to_have_text(["Schließen"])
