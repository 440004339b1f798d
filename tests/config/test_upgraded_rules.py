"""The shipped rules of a database that release 0.1.0 made."""

import json

import pytest

from matching.rules import rule_json
from matching.rules.shipped import shipped_rules
from records.messages import Message, dump
from tests.config.test_upgrade import Released, sql
from tests.released.observing import succeed

HISTORY = """SELECT number, shipped, note FROM matching_rulerevision
    WHERE matcher_id = (SELECT id FROM matching_matcher WHERE code = '{}') ORDER BY number"""
UPGRADED = [(1, 1, ""), (2, 1, dump(Message("Replaced by an upgrade of Dovetail")))]


@pytest.fixture
def old(tmp_path):
    return Released(tmp_path / "home", "0.1.0")


def exported(dovetail, code):
    return rule_json.load(json.loads(succeed(dovetail, "rules", "export", code)))


def outdate(dovetail, code):
    """As if the earlier release had described the rule differently."""
    sql(dovetail.database, f"UPDATE matching_matcher SET description = 'Old' WHERE code = '{code}'")
    sql(
        dovetail.database,
        "UPDATE matching_rulerevision SET dump = json_set(dump, '$.description', 'Old') "
        f"WHERE json_extract(dump, '$.code') = '{code}'",
    )


def test_only_the_rules_that_came_with_the_release_are_replaced(old):
    outdate(old, "STANDARD")
    outdate(old, "ISSN")
    # A script stored this one, moments after the installation.
    sql(
        old.database,
        "UPDATE matching_rulerevision SET at = (SELECT max(at) FROM catalog_shipped) "
        "WHERE json_extract(dump, '$.code') = 'ISSN'",
    )
    for code in ("STANDARD", "DESCRIPTION", "AUTHORITY"):
        assert exported(old, code) == shipped_rules()[code.lower()]
    assert sql(old.database, HISTORY.format("STANDARD")) == UPGRADED
    assert sql(old.database, HISTORY.format("ISBN")) == [(1, 1, "")]
    assert sql(old.database, HISTORY.format("ISSN")) == [(1, 0, "")]
    assert [row[1] for row in sql(old.database, HISTORY.format("ISBN-TITLE"))] == [0, 0]


def test_a_release_without_a_migration_still_brings_its_rules(old):
    succeed(old, "batches")
    outdate(old, "ISBN")
    assert exported(old, "ISBN").description == "Old"
    sql(old.database, "UPDATE catalog_shipped SET name = 'defaults 0' WHERE name LIKE 'defaults %'")
    assert exported(old, "ISBN") == shipped_rules()["isbn"]
    assert sql(old.database, HISTORY.format("ISBN")) == UPGRADED
