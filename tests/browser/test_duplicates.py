from playwright.sync_api import expect

from tests.builders import book, isbn
from tests.fixtures import as_file

ACCEPT = """
from imports.duplicates import deciding
from imports.models import Batch
deciding.accept_sure(Batch.objects.get(pk=2), "librarian")
"""


def test_a_merged_record_leads_to_the_undo_of_its_group(site, page, assert_accessible, tmp_path):
    twins = [book(f"952 $aCPL$p3900{n}$yBK", isbn=isbn(1), number=f"n{n}") for n in (1, 2)]
    (export := tmp_path / "export.mrc").write_bytes(as_file(*twins).read())
    site.run("load", export)
    site.run("duplicates", "--rule", "ISBN")
    site.run("shell", "--command", ACCEPT)
    site.run("commit", 2)
    site.sign_in(page, "librarian")

    page.goto(f"{site.url}/catalog/catalogrecord/2/")
    assert_accessible(page)
    page.get_by_role("link", name="Restore version 1").click()
    expect(page.get_by_role("heading", name="Version 1 cannot be restored")).to_be_visible()
    page.get_by_role("link", name="Undo this merge").click()
    expect(page.get_by_text("Comes back as it was")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Undo this merge").click()
    expect(page.get_by_role("button", name="Accept merge")).to_be_visible()
