from playwright.sync_api import expect

HELD = """002@ $0Aau
003@ $0100000011
021A $aDer @Prozess
101@ $a20
203@/01 $0900000011
209A/01 $aHB 100
"""
INCOMING = """002@ $0Aau
003@ $0100000011
011@ $a1925
021A $aDer @Prozess$dRoman
101@ $a31
203@/01 $0900000022
209A/01 $aGer 7
"""


def test_a_pica_file_is_uploaded_reviewed_imported_and_undone(
    site, page, tmp_path, assert_accessible
):
    (tmp_path / "held.pp").write_text(HELD)
    (tmp_path / "update.txt").write_text(INCOMING)
    site.run("load", tmp_path / "held.pp")
    site.sign_in(page, "librarian")
    page.goto(f"{site.url}/imports/batch/upload/")
    page.set_input_files("[name=file]", tmp_path / "update.txt")
    page.select_option("[name=rule]", label="PPN: The PICA+ record number in 003@")
    page.get_by_role("button", name="Upload and match").click()
    page.get_by_role("link", name="Der Prozess : Roman").click()
    expect(page.get_by_role("row").filter(has_text="HB 100")).to_contain_text("Kept")
    assert_accessible(page)
    page.get_by_role("button", name="Accept overlay").click()
    page.get_by_role("link", name="Check before importing").click()
    page.get_by_role("button", name="Import 1 record").click()
    expect(page.get_by_role("status")).to_contain_text("1 overlaid")
    merged = site.run("export", "--to", "pica-plain").stdout
    assert all(part in merged for part in ("$dRoman", "$aHB 100", "$aGer 7"))

    page.get_by_role("link", name="Undo…").click()
    page.get_by_role("button", name="Undo 1 change").click()
    expect(page.get_by_role("status")).to_contain_text("1 restored")
    assert site.run("export", "--to", "pica-plain").stdout.strip() == HELD.strip()
