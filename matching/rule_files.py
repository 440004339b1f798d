"""Importing and exporting rules as files."""

from __future__ import annotations

import json
from collections.abc import Iterable

from django.db import transaction

from matching import rule_json
from matching.models import Matcher
from matching.rule import Rule, RuleError


def export(matchers: Iterable[Matcher]) -> str:
    """One rule as an object, several as a list."""
    dumps = [matcher.dump() for matcher in matchers]
    return json.dumps(dumps[0] if len(dumps) == 1 else dumps, indent=2, ensure_ascii=False) + "\n"


def parse(data: bytes) -> list[Rule]:
    try:
        parsed = json.loads(data)
    except json.JSONDecodeError as error:
        raise RuleError(
            f"Line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})."
        ) from None
    except UnicodeDecodeError as error:
        raise RuleError(f"Byte {error.start}: not UTF-8. Save the file as UTF-8.") from None
    if isinstance(parsed, list):
        return [rule_json.load(each, f"Rule {n}") for n, each in enumerate(parsed, 1)]
    return [rule_json.load(parsed)]


@transaction.atomic
def store(rules: Iterable[Rule]) -> list[Matcher]:
    """Store all or none. A rule takes the place of one that has its code."""
    stored = []
    for rule in rules:
        matcher = Matcher.objects.filter(code__iexact=rule.code).first() or Matcher()
        matcher.become(rule).store()
        stored.append(matcher)
    return stored
