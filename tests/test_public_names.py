"""The names that docs/python-api.md promises."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

MANUAL = (Path(__file__).parents[1] / "docs" / "python-api.md").read_text()
# A release's names stay public, whatever becomes of the page.
IN_0_1_0 = {
    "catalog.writer.write",
    "config.settings",
    "matching.engine.Engine",
    "matching.models.Matcher",
    "matching.rule.RuleError",
    "records.limits",
    "records.pica",
    "records.pica.AuthorityRecord",
    "records.pica.CopyRecord",
    "records.pica.Field",
    "records.pica.LocalRecord",
    "records.pica.Subfield",
    "records.pica.TitleRecord",
    "records.pica.from_core",
    "records.pica.read",
    "records.pica.write",
    "records.pymarc_bridge.from_pymarc",
    "records.reading.encoding_samples",
    "records.reading.read",
}


def listed():
    section = MANUAL.partition("\n## Public names\n")[2].partition("\n## ")[0]
    for module, names in re.findall(r"^\| `([\w.]+)` \|([^|]*)\|", section, re.MULTILINE):
        yield module
        yield from (f"{module}.{name}" for name in re.findall(r"`(\w+)`", names))


@pytest.mark.parametrize("name", list(listed()))
def test_a_listed_name_can_be_imported(name):
    assert resolve_name(name) is not None


def test_the_list_keeps_the_names_of_earlier_releases():
    assert set(listed()) >= IN_0_1_0
