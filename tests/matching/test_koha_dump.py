import gzip
import io

import pytest

from matching.models import Matcher
from matching.rules import rule_files, rule_text
from matching.rules.rule import RuleError

pytestmark = pytest.mark.django_db

DUMP = r"""/*M!999999\- enable the sandbox mode */
-- It's a dump; of two rules
INSERT INTO `saved_sql` VALUES (1,'x\\\';
INSERT INTO marc_matchers VALUES (9,\'NO\',\'\',\'biblio\',1);');
/*!40000 ALTER TABLE `marc_matchers` DISABLE KEYS */;
INSERT INTO `marc_matchers` VALUES (7,'VENDOR','Café\'s; it''s -- /* ok','biblio',1000),
(8,'NAMES','','authority',500);
INSERT INTO `matchchecks` VALUES (7,1,12,13);
INSERT INTO `matcher_matchpoints` VALUES (7,11),(7,10),(8,14);
INSERT INTO `matchpoint_component_norms` VALUES (22,2,'upper_case'),(22,1,'remove_spaces');
INSERT INTO `matchpoint_components` VALUES (10,20,1,'020','a',0,0),(11,21,1,'999','c',0,0),
(12,22,1,'245','a',0,9),(13,23,1,'246',',ab',0,0),(14,24,1,'010','a',NULL,0);
INSERT INTO `matchpoints` VALUES (7,10,'isbn,phr',1000),(7,11,'Local-number,st-numeric',400),
(7,12,'',0),(7,13,'',0),(8,14,'LC-cardnumber',500);
"""


def imported(data):
    data = data.encode() if isinstance(data, str) else data
    return {r.code: r for r in rule_files.import_file(io.BytesIO(data), "koha.sql").results}


def assert_read_in_full(data):
    assert list(imported(data)) == ["VENDOR", "NAMES"]
    vendor, names = Matcher.objects.get(koha_id=7).rule, Matcher.objects.get(koha_id=8).rule
    assert vendor.description == "Café's; it's -- /* ok"
    assert [(p.index, p.score) for p in vendor.matchpoints] == [
        ("isbn", 1000),
        ("local-number", 400),
    ]
    assert [str(check) for check in vendor.checks] == ["245$a/00-08 ↔ 246$ab"]
    assert vendor.checks[0].source[0].norms == ("remove_spaces", "upper_case")
    assert (names.record_type.value, names.matchpoints[0].index) == ("authority", "lccn")


REORDERED = DUMP.replace("`matchchecks` VALUES (7,1,12,13)", "`matchchecks` %s VALUES (13,12,1,7)")
COLUMNS = "(`target_matchpoint_id`%s, source_matchpoint_id%s, matchcheck_id%s, matcher_id%s)"
CREATE = "CREATE TABLE IF NOT EXISTS matchchecks " + COLUMNS % (
    " int(11) COMMENT 'a, b)'",
    " decimal(9,0)",
    " int, PRIMARY KEY (`a`,`b`)",
    " int",
)
STYLES = {
    "plain": DUMP,
    "column list": REORDERED % (COLUMNS % ("", "", "", "")),
    "create table": CREATE + " ENGINE=InnoDB;\n" + REORDERED % "",
    "ignore": DUMP.replace("INSERT INTO `", "insert  ignore into `koha`.`"),
    "replace": DUMP.replace("INSERT INTO `", "REPLACE INTO koha.").replace("` V", " V"),
    "ansi quotes": DUMP.replace("`", '"'),
    "warning": "mysqldump: Deprecated program name.\n" + DUMP[DUMP.index("INSERT INTO `marc") :],
    "hex": DUMP.replace("'020'", "0x303230").replace("'999'", "_utf8mb4'999'"),
    "binary column": b"INSERT INTO images VALUES (_binary '\xff\x81\\0');" + DUMP.encode(),
    "gzip": gzip.compress(DUMP.encode(), mtime=0),
    "windows": DUMP.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": DUMP.encode("utf-16"),
}


@pytest.mark.parametrize("style", STYLES)
def test_every_style_of_dump_gives_the_same_rules(style):
    assert_read_in_full(STYLES[style])


@pytest.mark.parametrize("size", [1, 2, 3, 7])
def test_it_makes_no_difference_where_the_chunks_end(monkeypatch, size):
    monkeypatch.setattr(rule_text, "CHUNK", size)
    assert_read_in_full(DUMP)


def test_only_the_rule_tables_count_towards_the_size_limit():
    filler = "x;" * 1_500_000
    assert_read_in_full(f"INSERT INTO matchpoints_old VALUES ('{filler}');\n{DUMP}")
    with pytest.raises(RuleError, match="too large"):
        imported(f"INSERT INTO matchpoints VALUES ('{filler}');")


def test_ids_left_to_the_database_are_worked_out():
    [result] = imported("""
        INSERT INTO marc_matchers (code, threshold) VALUES ('SERIAL', 5);
        INSERT INTO matchpoints (matcher_id, search_index, score) VALUE (LAST_INSERT_ID(), 'ns', 5);
        INSERT INTO matcher_matchpoints SELECT MAX(matcher_id), MAX(matchpoint_id) FROM matchpoints;
        INSERT INTO matchpoint_components (matchpoint_id, tag)
            VALUES ((SELECT MAX(matchpoint_id) FROM matchpoints), '022')
    """).values()
    assert result.matcher.rule.matchpoints[0].index == "issn"
    assert result.matcher.koha_id is None
    assert "normalisers are missing" in result.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "fate", "note"),
    [
        ("upper_case", "Homemade", "added", "“Homemade” is left out"),
        ("upper_case", "ISSN", "added", "more may match"),
        ("isbn,phr", "Vendor-id,phr", "added", "Create an index named “vendor-id”"),
        ("'020','a',0", "'020','a',-1", "added", "offset -1"),
        ("'020'", "'02X'", "added", "finds nothing in Koha but does here"),
        ("(10,20,1,'020','a',0,0),", "", "added", "Matchpoint 1: left out"),
        ("'245','a',0,9),(13,23,1,'246'", "'','',0,0),(13,23,1,''", "added", "always passes"),
        ("'246'", "''", "skipped", "one blank side"),
        ("INSERT INTO `matchchecks` VALUES (7,1,12,13);", "", "skipped", "rows in matchchecks"),
        ("(7,13,'',0),", "", "skipped", "rows in matchpoints"),
        ("(7,11),(7,10),", "", "skipped", "no matchpoints"),
        (",400)", ",-400)", "skipped", "takes points away"),
    ],
)
def test_what_cannot_be_carried_over_is_listed_by_rule(old, new, fate, note):
    results = imported(DUMP.replace(old, new))
    assert results["VENDOR"].fate == fate
    assert note in " ".join(results["VENDOR"].notes)
    assert Matcher.objects.filter(code="VENDOR").exists() == (fate == "added")
    assert (results["NAMES"].fate, results["NAMES"].notes) == ("added", ())


def test_a_repeated_code_gets_the_same_new_code_each_time():
    dump = DUMP.replace("NAMES", "vendor")
    assert "here it is “vendor-8”" in imported(dump)["vendor-8"].notes[0]
    assert [result.fate for result in imported(dump).values()] == ["unchanged", "unchanged"]


def test_a_koha_id_belongs_to_the_rule_imported_last():
    imported(DUMP)
    imported(DUMP.replace("VENDOR", "RENAMED"))
    assert Matcher.objects.get(koha_id=7).code == "RENAMED"
    assert Matcher.objects.get(koha_id=8).code == "NAMES"


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (DUMP[:-12], "Line 14: a quotation"),
        (DUMP[:-4], "Line 14: the statement is cut short"),
        (DUMP.replace("(7,1,12,13)", "(7,1,12)"), "Line 8: .* 3 values for 4 columns"),
        (DUMP.replace(",400)", ",'many')"), "Line 13: matchpoints.score"),
        (DUMP.replace(",400)", ",@score)"), "Line 13: “@” cannot be read"),
        (DUMP + "UPDATE matchpoints SET score = 1;", "Line 15: UPDATE"),
        (DUMP + DUMP, "the id 7 twice"),
        (DUMP[: DUMP.index("INSERT INTO `matchpoints`")], "No rule can be carried over"),
        (STYLES["gzip"][:-20], "cut short"),
        ("DROP TABLE matching_matcher;", "holds no rules"),
    ],
    ids=range(10),
)
def test_a_damaged_dump_is_refused_and_stores_nothing(data, complaint):
    before = Matcher.get_matcher_list()
    with pytest.raises(RuleError, match=complaint):
        imported(data)
    assert Matcher.get_matcher_list() == before
