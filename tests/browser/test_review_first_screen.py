"""Real doubtful records, on a small laptop."""

import gzip

from django.conf import settings
from playwright.sync_api import expect

WIDTH, HEIGHT = 1366, 768
LANGUAGE = settings.LANGUAGE_COOKIE_NAME
# The doubtful, tied and same-link records among the first 4,000 of GPO's batch, and the candidates.
INCOMING = """
001455424 001208155 001451429 001256561 001079914 001445532 000425969 000969739 001445785 001207430
001471902 000926820 001263543 000593707 001230764 000981634 001208691 001233307 000569733 001255918
001233882 000771424 001117595 001081983 001254162 001255559
"""
HELD = """
001415531 001208481 001208480 001451429 001256561 ocn301983501 001079914 001445532 000425969
000971238 001445785 001207972 001471845 000926820 001263543 ocm72481046 000593707 001230186
000981634 001415521 001233307 000569733 001255918 001233882 000771424 001119081 ocm15256683
001081983 001254161 001255559
"""
FIELDS = "#comparison tbody tr:visible > th > :first-child"
OFF_SCREEN = """elements => elements
    .filter(each => { const box = each.getBoundingClientRect();
        return !box.height || box.top < 0 || box.bottom > innerHeight || box.right > innerWidth })
    .map(each => each.innerText)"""


def pick(source, numbers, target):
    """By the first field, which is the 001. Parsing 60,000 records would be slower."""
    wanted = set(numbers.encode().split())
    records = gzip.decompress(source.read_bytes()).split(b"\x1d")[:-1]
    chosen = (each for each in records if each.split(b"\x1e", 2)[1].strip() in wanted)
    target.write_bytes(b"".join(each + b"\x1d" for each in chosen))
    return target


def assert_in_sight(page, *more):
    expect(page.locator("#brief")).to_be_visible()
    for part in (page.locator("#decision .dt-button"), page.locator("#brief .dt-deciding"), *more):
        assert part.count(), f"{page.url} lacks {part}"
        assert part.evaluate_all(OFF_SCREEN) == [], page.url


def test_what_decides_each_case_is_on_the_first_screen(
    site, page, shared_data, tmp_path, assert_accessible
):
    gpo = shared_data / "gpo"
    site.run("load", pick(gpo / "catalog.mrc.gz", HELD, tmp_path / "held.mrc"))
    vendor = pick(gpo / "batch.mrc.gz", INCOMING, tmp_path / "vendor.mrc")
    site.run("stage", vendor, "--rule", "STANDARD")
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    site.sign_in(page, "librarian")
    total = len(INCOMING.split())

    page.context.add_cookies([{"name": LANGUAGE, "value": "de", "url": site.url}])
    for number in range(1, total + 1):
        page.goto(f"{site.url}/imports/batch/2/records/{number}/?outcome=review")
        expect(page.locator(".dt-place")).to_contain_text(f"{number} von {total}")
        assert_in_sight(page)
    page.context.clear_cookies(name=LANGUAGE)

    page.goto(f"{site.url}/imports/batch/2/records/1/?outcome=review")
    for number in range(1, total + 1):
        place = f"{number} of {total} {total - number + 1} to review"
        expect(page.locator(".dt-place")).to_have_text(place)
        assert_in_sight(page, page.locator(FIELDS).first)
        if page.locator("#brief thead th").count() == 2:
            assert page.locator("#brief .dt-deciding mark").count(), page.url
        if number == 1:
            assert_accessible(page)
        page.keyboard.press("s")

    expect(page.locator(".dt-heading")).to_have_text("Nothing is left to decide")
    expect(page.get_by_role("link", name="Check before importing")).to_be_focused()
