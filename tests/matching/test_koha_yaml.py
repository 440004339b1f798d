import gzip
import io
import json
import subprocess
import sys

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from matching.models import Matcher
from matching.rules import rule_files
from matching.rules.rule import RuleError

pytestmark = pytest.mark.django_db

RULES = r"""---
# Rules for the harbour library; it's ours.

description:
  - "Two rules"

tables:
  - itemtypes:
      rows: [{itemtype: BK}]
  - marc_matchers:
      translatable: []
      multiline: [description]
      rows:
        - code: NO
          description:
            - "Café's 020$a"
            - 'and \ more'
          threshold: 900

        - code: "OWN"
          description: ~
          record_type: biblio
          threshold: 1000

sql_statements:
  - "INSERT INTO matchpoints (matcher_id, score, search_index)
     SELECT matcher_id, 900, 'isbn' FROM marc_matchers WHERE code = 'no';"
  - "INSERT INTO matchpoints (matcher_id, score, search_index)
     SELECT MAX(matcher_id), 1000, 'local-number' FROM marc_matchers;"
  - INSERT INTO matcher_matchpoints SELECT matcher_id, matchpoint_id FROM matchpoints
    WHERE score = 900
  - INSERT INTO matcher_matchpoints VALUES
    ((SELECT matcher_id FROM marc_matchers WHERE code = 'OWN'), 2)
  - "INSERT INTO matchpoint_components (matchpoint_id, tag, subfields)
     VALUES (1, '020', 'a'), (2, '999', 'c')"
  - "INSERT INTO matchpoint_component_norms SELECT matchpoint_component_id, 1, 'ISBN'
     FROM matchpoint_components WHERE tag = '020';"
  - "INSERT INTO matchpoint_component_norms SELECT matchpoint_component_id, 1, 'Biblionumber'
     FROM matchpoint_components WHERE tag = '999';"
"""


def imported(data):
    data = data.encode() if isinstance(data, str) else data
    return {r.code: r for r in rule_files.import_file(io.BytesIO(data), "rules.yml").results}


def points(code):
    return [
        (point.index, point.score, point.components[0].selector.tag, point.components[0].norms)
        for point in Matcher.by_code(code).rule.matchpoints
    ]


STYLES = {
    "plain": RULES,
    "no document mark": RULES.removeprefix("---\n"),
    "gzip": gzip.compress(RULES.encode(), mtime=0),
    "windows": RULES.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": RULES.encode("utf-16"),
}


@pytest.mark.parametrize("style", STYLES)
def test_rows_and_statements_make_rules(style):
    assert list(imported(STYLES[style])) == ["NO", "OWN"]
    assert points("NO") == [("isbn", 900, "020", ("ISBN",))]
    rule = Matcher.by_code("NO").rule
    assert (rule.description, rule.threshold) == (r"Café's 020$a and \ more", 900)
    assert not Matcher.objects.filter(koha_id__isnull=False).exists()


def test_biblionumber_is_left_out_because_koha_has_no_such_normaliser():
    [note] = imported(RULES)["OWN"].notes
    assert "“Biblionumber” is left out. It does nothing in standard Koha." in note
    assert points("OWN") == [("local-number", 1000, "999", ())]


def test_a_rule_that_has_taken_the_matchpoints_of_another_is_pointed_out():
    muddled = RULES.replace(
        "SELECT matcher_id, 900, 'isbn' FROM marc_matchers WHERE code = 'no'",
        "SELECT MAX(matcher_id), 1000, 'isbn' FROM marc_matchers",
    ).replace("WHERE score = 900", "WHERE search_index = 'isbn'")
    results = imported(muddled)
    assert results["NO"].fate == "skipped"
    assert "Any one of isbn, local-number is enough" in results["OWN"].notes[-1]
    assert "no matchpoint to NO." in results["OWN"].notes[-1]


def test_the_page_and_the_command_take_it(librarian_client, tmp_path, capsys):
    upload = SimpleUploadedFile("rules.yml", RULES.encode())
    page = librarian_client.post(reverse("admin:matching_matcher_import"), {"file": upload})
    assert page.context["report"].imported == ["NO", "OWN"]
    (path := tmp_path / "rules.yml").write_text(RULES, "utf-8")
    call_command("rules", "import", str(path), "--json")
    assert json.loads(capsys.readouterr().out)["imported"] == ["NO", "OWN"]


DOUBLING = (
    "  - INSERT INTO matchpoints (matcher_id, score) "
    "SELECT matcher_id, score FROM matchpoints WHERE score = 900\n"
)
REFUSED = {
    "syntax": (RULES.replace("[{itemtype: BK}]", "[{itemtype: BK]"), "Line 9: not YAML"),
    "alias": ("tables: &a []\nsql_statements: *a\n", "Line 2: .*aliases"),
    "depth": ("tables: " + "[" * 5000, "Line 1: .*nested too deeply"),
    "size": (RULES + "#" * 500_000, "too large"),
    "twice": (RULES.replace("threshold: 900", "code: B"), "Line 18: .*code is given twice"),
    "shape": ("tables:\n  marc_matchers: []\n", "Line 2: .*a list belongs here"),
    "control character": (RULES.replace("Two", "\x01"), "Line 5: not YAML"),
    "half a character": (RULES.replace("Two", r"\ud800"), "Line 5: .*no character"),
    "beyond Unicode": (RULES.replace("Two", r"\U99999999"), "Line 5: .*no character"),
    "number": (RULES.replace("threshold: 900", "threshold: high"), "Line 14: .*whole number"),
    "query": (RULES.replace("code = 'no'", "code LIKE 'no'"), "Line 26: “LIKE”"),
    "column": (RULES.replace("WHERE code = 'no'", "WHERE tag = 1"), "Line 26: “tag”"),
    "doubling": (RULES + DOUBLING * 60, "too large to be Koha's"),
    "other tables": ("tables:\n  - itemtypes:\n      rows: []\n", "holds no rules"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_faulty_file_is_refused_with_its_place_and_stores_nothing(case):
    text, message = REFUSED[case]
    with pytest.raises(RuleError, match=message):
        imported(text)
    assert not Matcher.objects.filter(code="NO").exists()


def test_a_tag_makes_no_object(tmp_path):
    made = tmp_path / "made"
    imported(RULES.replace('"Two rules"', f"!!python/object/apply:os.mkdir ['{made}']"))
    assert not made.exists()


def test_the_yaml_library_is_loaded_only_for_such_a_file():
    script = (
        "import sys, django; django.setup(); import matching.rules.rule_files;"
        "sys.exit('yaml' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
