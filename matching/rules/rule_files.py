"""Importing and exporting rules as files."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO

from django.db import models, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.models import Index
from matching.models import Matcher
from matching.rules import rule_json
from matching.rules.koha import tables
from matching.rules.koha.conversion import Incoming, convert
from matching.rules.rule import RuleError
from matching.rules.rule_text import RuleText
from records.messages import Message

LONGEST_JSON = 5_000_000
DEEPEST_JSON = 20

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{}]', re.DOTALL)
# The first line that is no comment. A dump's comments begin with two hyphens and a space.
_YAML = re.compile(
    r"(?:\s++|#.*+|%YAML.*+)*+(?:---\s++(?:#.*+\s++)*+)?(?:description|tables|sql_statements):\s"
)


class Fate(models.TextChoices):
    ADDED = "added", gettext_lazy("added")
    REPLACED = "replaced", gettext_lazy("replaced")
    UNCHANGED = "unchanged", gettext_lazy("unchanged")
    SKIPPED = "skipped", gettext_lazy("not imported")


@dataclass(frozen=True, slots=True)
class Result:
    code: str
    fate: Fate
    notes: tuple[str, ...]
    matcher: Matcher | None = None


@dataclass(frozen=True, slots=True)
class Report:
    results: tuple[Result, ...]
    notes: tuple[str, ...]

    @property
    def imported(self) -> list[str]:
        return [result.code for result in self.results if result.matcher]


def export(matchers: Iterable[Matcher]) -> str:
    """One rule as an object, several as a list."""
    dumps = [matcher.dump() for matcher in matchers]
    return json.dumps(dumps[0] if len(dumps) == 1 else dumps, indent=2, ensure_ascii=False) + "\n"


def import_file(stream: IO[bytes], name: str, person: str = "") -> Report:
    """Store the rules of a seekable file: JSON, or Koha's dump or YAML. An error stores none."""
    text = RuleText(stream)
    first = next(filter(None, map(str.lstrip, text.chunks())), "")
    stream.seek(0)
    if not first:
        raise RuleError(_("The file is empty. Export or dump the rules again."))
    if first[0] in "[{":
        incoming = _read_json(text)
    else:
        incoming = _converted(_read_yaml(text) if _YAML.match(first) else tables.read(text))
    # A file's name may hold bytes that no database takes as text.
    note = Message("Imported from %(name)s", name=name.encode(errors="replace").decode())
    with transaction.atomic():
        results = tuple(_store(each, person, note) for each in incoming)
    guess = _("The file is not UTF-8 and was read as Windows-1252. Check accented letters.")
    return Report(results, (guess,) if text.guessed else ())


def _read_yaml(text: RuleText) -> dict[str, tables.Table]:
    # Imported here, so that nothing else waits for the YAML library to load.
    from matching.rules.koha import installer_file

    return installer_file.read(_beginning(text, installer_file.LONGEST))


def _beginning(text: RuleText, most: int) -> str:
    """The whole text, or enough to show that it is longer than `most`."""
    source = ""
    for chunk in text.chunks():
        source += text.mend(chunk)
        if len(source) > most:
            break
    return source


def _converted(rows: dict[str, tables.Table]) -> list[Incoming]:
    incoming = convert(rows, Index.objects.definitions())
    if not incoming:
        raise RuleError(
            _(
                "The file holds no rules: it neither begins with { or [ as JSON does, nor has rows "
                "for Koha's marc_matchers table. Export or dump the rules again."
            )
        )
    if not any(each.rule for each in incoming):
        reasons = " ".join(f"“{each.code}”: {' '.join(each.notes)}" for each in incoming)
        raise RuleError(_("No rule can be carried over. %(reasons)s") % {"reasons": reasons})
    return incoming


def _read_json(text: RuleText) -> list[Incoming]:
    source = _beginning(text, LONGEST_JSON)
    if len(source) > LONGEST_JSON:
        raise RuleError(_("The file is too large to be rules as JSON. Choose another."))
    parsed = _parse_json(source)
    if parsed == []:
        raise RuleError(_("The list is empty. Export at least one rule."))
    incoming = []
    places: dict[str, str] = {}
    for number, value in enumerate(parsed if isinstance(parsed, list) else [parsed], 1):
        place = _("Rule %(number)d") % {"number": number}
        rule = rule_json.load(value, place)
        if not rule.code:
            raise RuleError(_("%(place)s: “code” is missing. Give it one.") % {"place": place})
        if re.search("[\ud800-\udfff]", rule.code + rule.description):
            raise RuleError(
                _("%(place)s: a \\u escape is only half a character. Remove it.") % {"place": place}
            )
        if (earlier := places.setdefault(rule.code.casefold(), place)) != place:
            raise RuleError(
                _("%(earlier)s and %(place)s both have the code “%(code)s”. Change one.")
                % {"earlier": earlier, "place": place, "code": rule.code}
            )
        incoming.append(Incoming(rule.code, rule))
    return incoming


def _parse_json(source: str) -> object:
    try:
        _check_structure(source)
        # Python refuses to convert very long numbers; as text they are refused with their place.
        return json.loads(source, parse_int=lambda text: int(text) if len(text) < 20 else text)
    except json.JSONDecodeError as error:
        raise RuleError(
            _("Line %(line)d, column %(column)d: not valid JSON (%(reason)s). Correct it there.")
            % {"line": error.lineno, "column": error.colno, "reason": error.msg}
        ) from None


def _check_structure(source: str) -> None:
    """Catch deep nesting, and a repeated name, of which `json` would silently keep the last."""
    colon = re.compile(r"\s*:")
    names: list[set[str]] = []
    for found in _STRING_OR_BRACKET.finditer(source):
        token, reason = found[0], ""
        if token in "[{":
            names.append(set())
            reason = _("nested too deeply") if len(names) > DEEPEST_JSON else ""
        elif token in "]}":
            del names[-1:]
        elif names and colon.match(source, found.end()):
            reason = _("%(name)s is given twice") % {"name": token} if token in names[-1] else ""
            names[-1].add(token)
        if reason:
            raise json.JSONDecodeError(reason, source, found.start())


def _store(incoming: Incoming, person: str, note: str) -> Result:
    if incoming.rule is None:
        return Result(incoming.code, Fate.SKIPPED, incoming.notes)
    notes = incoming.notes
    matcher = Matcher.objects.filter(code__iexact=incoming.code).first()
    if matcher is None:
        matcher, fate = Matcher(), Fate.ADDED
    elif matcher.rule == incoming.rule:
        fate = Fate.UNCHANGED
    else:
        fate = Fate.REPLACED
        kept = _("The rule that had this code is in its history, as revision %(number)d.")
        notes = (kept % {"number": matcher.revision}, *notes)
    if incoming.koha_id is not None:
        Matcher.objects.filter(koha_id=incoming.koha_id).update(koha_id=None)
        matcher.koha_id = incoming.koha_id
    matcher.become(incoming.rule).store(person, note)
    return Result(incoming.code, fate, notes, matcher)
