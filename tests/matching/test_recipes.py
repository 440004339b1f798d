"""The recipes in the manual do what it says."""

import json
import re
from pathlib import Path

import pytest

from matching.models import Matcher
from tests.builders import authority, isbn, marc

MANUAL = (Path(__file__).parents[2] / "docs" / "rules.md").read_text()
RECIPES = {
    each["code"]: each
    for each in map(json.loads, re.findall(r"```json\n(.*?)```", MANUAL, re.DOTALL))
}


def ebook(form):
    return marc(f"008 {form:>24}", f"020 $a{isbn(1)}")


def serial(title):
    return marc("022 $a0378-5955", f"245 $a{title}")


def subject(thesaurus):
    return authority(f"008 {thesaurus:>12}", "150 $aOwls")


@pytest.mark.parametrize(
    ("code", "incoming", "right", "wrong"),
    [
        ("EBOOKS", ebook("o"), ebook("o"), ebook(" ")),
        ("OCLC-UPDATES", marc("019 $a21$a22"), marc("035 $a(OCoLC)22"), marc("035 $a22")),
        ("SERIALS", serial("Hearing research."), serial("Hearing Research"), serial("Acoustics")),
        ("SUBJECTS", subject("a"), subject("a"), subject("c")),
    ],
)
def test_a_recipe_finds_the_right_record_only(catalog, code, incoming, right, wrong):
    wanted, _other = catalog.add(right, wrong)
    found = Matcher.from_dump(RECIPES[code]).get_matches(incoming)
    assert [match["record_id"] for match in found] == [wanted]
