"""The rules that come with Dovetail: installing them, upgrading them, and which is the default."""

import json
import logging
from dataclasses import dataclass
from functools import cache
from hashlib import sha256

from django.db import transaction

from catalog.models import Index, Shipped
from matching.models import Matcher
from matching.rules import rule_json, shipped_files
from matching.rules.rule import Rule, RuleError
from records.messages import Message
from records.record import RecordType

DEFAULT_CODES = {RecordType.BIBLIO: "STANDARD", RecordType.AUTHORITY: "AUTHORITY"}

logger = logging.getLogger(__name__)


@cache
def shipped_rules() -> dict[str, Rule]:
    """By code, in small letters."""
    return {rule.code.lower(): rule for rule in map(rule_json.load, shipped_files.dumps())}


@dataclass(frozen=True, slots=True)
class NewVersion:
    """A shipped rule as this release has it, and as the library last received it."""

    rule: Rule
    previous: Rule

    @property
    def digest(self) -> str:
        return sha256(json.dumps(rule_json.dump(self.rule)).encode()).hexdigest()[:16]

    @property
    def obstacle(self) -> str:
        """Why it cannot be stored in this catalogue, if it cannot."""
        try:
            rule_json.check_indexes(self.rule, Index.objects.definitions())
        except RuleError as error:
            return str(error)
        return ""


def new_version(matcher: Matcher) -> NewVersion | None:
    """None for the library's own rule, whatever its code, and once the version is in the history.

    So somebody who goes back to an earlier version is not overruled.
    """
    rule = shipped_rules().get(matcher.code.lower())
    if rule is None:
        return None
    last = matcher.revisions.filter(shipped=True).order_by("number").last()
    if last is None or last.rule.code != rule.code or last.rule == rule:
        return None
    return NewVersion(rule, last.rule)


@transaction.atomic
def take(matcher: Matcher, version: NewVersion, person: str = "", *, based_on: int) -> None:
    """Raises RuleError, or RuleConflict if the rule has been saved since revision `based_on`."""
    note = (
        Message("Took the new shipped version")
        if person
        else Message("Replaced by an upgrade of Dovetail")
    )
    _store(matcher, version.rule, person, note, based_on)


def install_rules() -> None:
    """Add the shipped rules that are new here, and replace those that the library never edited."""
    for rule in shipped_rules().values():
        try:
            with transaction.atomic():
                _install(rule)
        except RuleError as error:
            logger.info("The shipped rule %s was not installed. %s", rule.code, error)


def _install(rule: Rule) -> None:
    first_time = Shipped.claim(f"rule {rule.code}")
    matcher = Matcher.objects.filter(code__iexact=rule.code).first()
    if matcher is None:
        if first_time:
            _store(Matcher(), rule)
    elif (version := new_version(matcher)) and matcher.rule in (version.previous, version.rule):
        take(matcher, version, based_on=matcher.revision)


def _store(
    matcher: Matcher, rule: Rule, person: str = "", note: str = "", based_on: int | None = None
) -> None:
    matcher.become(rule).store(person, note, based_on=based_on)
    matcher.revisions.filter(number=matcher.revision).update(shipped=True)


def default_rule(record_type: RecordType) -> Matcher:
    code = DEFAULT_CODES[record_type]
    if matcher := Matcher.objects.filter(code__iexact=code).first():
        return matcher
    raise RuleError(
        Message("The default rule, %(code)s, has been deleted. Choose a rule.", code=code)
    )
