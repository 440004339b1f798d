from playwright.sync_api import expect

from tests.builders import book, isbn
from tests.fixtures import as_file


def test_a_worker_evaluates_a_rule_and_suggests_points(site, page, tmp_path, assert_accessible):
    records = as_file(*(book(number=f"n{n}", isbn=isbn(n)) for n in range(20)))
    rows = [f"n{n},n{n},{'same' if n < 10 else 'different'}\n" for n in range(20)]
    (tmp_path / "records.mrc").write_bytes(records.read())
    (tmp_path / "pairs.csv").write_text("id1,id2,label\n" + "".join(rows))
    site.sign_in(page, "staff")
    page.goto(f"{site.url}/matching/matcher/")
    page.get_by_role("link", name="ISBN", exact=True).click()
    page.get_by_role("link", name="Evaluate").click()
    page.get_by_label("Labels").set_input_files(tmp_path / "pairs.csv")
    for side in ("Incoming records", "Catalogue records"):
        page.get_by_label(side).set_input_files(tmp_path / "records.mrc")
    page.get_by_role("button", name="Evaluate on these files").click()
    expect(page.get_by_role("row", name="Books")).to_contain_text("10 of 10 100%")
    page.get_by_role("button", name="Suggest points").click()
    expect(page.get_by_role("heading", name="Suggested points")).to_be_in_viewport()
    assert_accessible(page)
    page.get_by_role("link", name="Choose other pairs").click()
    expect(page.get_by_role("link", name="pairs.csv")).to_be_visible()
    assert_accessible(page)
