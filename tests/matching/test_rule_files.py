import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from hypothesis import given, settings
from hypothesis import strategies as st

from matching.models import Matcher
from matching.rules import rule_files
from matching.rules.rule import Check, Component, Matchpoint, Rule, RuleError
from records.normalisers import NORMALISERS
from records.record import RecordType
from records.selector import Selector

pytestmark = pytest.mark.django_db

GOOD = '{"code": "NEW", "description": "Café", "matchpoints": [{"index": "isbn", "score": 1000}]}'


def several(items, least=0):
    return st.lists(items, min_size=least, max_size=3).map(tuple)


text = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=30).map(str.strip)
points = st.integers(0, 10**9)
selectors = st.builds(
    Selector,
    st.sampled_from(["245", "008", "6XX", "1..", "LDR", "021A", "045F/01"]),
    st.text("abz09A", max_size=4),
    st.integers(-5, 40),
    st.integers(-1, 40),
)
components = st.builds(Component, selectors, several(st.sampled_from(list(NORMALISERS))))
indexes = st.sampled_from(["lccn", "LC-cardnumber", "Local-number,st-numeric"])
rules = st.builds(
    Rule,
    text.map(lambda code: f"R-{code}"),
    text,
    st.sampled_from(RecordType),
    points,
    several(st.builds(Matchpoint, indexes, points, several(components))),
    several(st.builds(Check, several(components, 1), several(components, 1), st.booleans())),
)


def imported(data):
    return rule_files.import_file(io.BytesIO(data), "rules.json", "librarian")


@settings(max_examples=40, deadline=None)
@given(rules)
def test_export_then_import_gives_the_same_rule(rule):
    pk = Matcher().become(rule).store()
    exported = rule_files.export([Matcher.fetch(pk)])
    Matcher.delete_by_id(pk)
    [result] = imported(exported.encode()).results
    again = Matcher.fetch(result.matcher.pk)
    assert again.rule == rule
    again.delete()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_is_read_however_it_was_saved(encoding):
    report = imported(f"\r\n{GOOD}\r\n".encode(encoding))
    assert Matcher.by_code("NEW").description == "Café"
    assert bool(report.notes) == (encoding == "cp1252")


def test_a_replaced_rule_stays_in_the_history():
    old = Matcher.by_code("ISBN").rule
    [result] = imported(GOOD.replace("NEW", "ISBN").encode()).results
    assert result.fate == "replaced"
    first, second = result.matcher.revisions.order_by("number")
    assert first.rule == old
    assert (second.person, second.note) == ("librarian", "Imported from rules.json")


@pytest.mark.parametrize(
    ("second", "complaint"),
    [
        ("\n{,}", "Line 2, column 2"),
        (GOOD.replace("NEW", "new"), "Rule 1 and Rule 2 both"),
        ("{}", "Rule 2: “code” is missing"),
        ('{"code": "B", "matchpoints": [{"index": "isnb", "score": 1}]}', "“B”, matchpoint 1"),
        ('{"code": "B",\n"code": "C"}', "Line 2, column 1: .* twice"),
        ('{"code": "\\ud800"}', "Rule 2: .* half a character"),
        ('{"code": "B", "threshold": ' + "9" * 5000 + "}", "“threshold” must be between"),
        ("[" * 100_000, "Line 1, column .* too deeply"),
    ],
    ids=range(8),
)
def test_a_malformed_file_names_the_place_and_stores_nothing(second, complaint):
    with pytest.raises(RuleError, match=complaint):
        imported(f"[{GOOD}, {second}]".encode())
    assert not Matcher.objects.filter(code="NEW").exists()


@pytest.mark.parametrize("data", [b"", b" \n", b"[]"])
def test_a_file_without_rules_is_refused(data):
    with pytest.raises(RuleError, match="empty"):
        imported(data)


def test_the_command_says_what_became_of_each_rule(tmp_path, capsys):
    (tmp_path / "rule.json").write_bytes(GOOD.encode())
    call_command("rules", "import", tmp_path / "rule.json", "--json")
    assert json.loads(capsys.readouterr().out) == {
        "imported": ["NEW"],
        "rules": [{"code": "NEW", "result": "added", "notes": []}],
        "notes": [],
    }


def upload(client, data):
    file = SimpleUploadedFile("rules.json", data)
    return client.post(reverse("admin:matching_matcher_import"), {"file": file})


def test_downloaded_rules_upload_unchanged(librarian_client):
    url = reverse("admin:matching_matcher_export")
    download = librarian_client.get(url)
    assert download["Content-Disposition"] == 'attachment; filename="rules.json"'
    page = upload(librarian_client, download.content).text
    assert page.count(">unchanged<") == Matcher.objects.count()
    isbn = Matcher.by_code("ISBN")
    assert isbn.get_absolute_url() in page
    assert librarian_client.get(url, {"id": isbn.pk}).json() == isbn.dump()
    assert librarian_client.get(url, {"id": [isbn.pk, 10**30]}).status_code == 404
    assert librarian_client.get(url, {"id": "x"}).status_code == 400


def test_the_form_shows_where_a_file_is_malformed(librarian_client):
    assert "Line 1, column 2" in upload(librarian_client, b"{,").text


def test_staff_cannot_import_rules(staff_client):
    assert upload(staff_client, GOOD.encode()).status_code == 403
    assert not Matcher.objects.filter(code="NEW").exists()
