"""Koha's rows as rules, with a note for everything that does not carry over.

A part is left out only if that cannot make the rule match more. Otherwise the rule is.
"""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from catalog.indexing.indexes import Indexes, UnknownIndex
from matching.rules import rule_json
from matching.rules.koha.tables import Row, Table
from matching.rules.rule import Rule, RuleError
from records.normalisers import NORMALISERS
from records.record import RecordType
from records.selector import Selector, SelectorError

Spec = dict[str, Any]

_KOHA_NORMALISERS = {"none", "remove_spaces", "upper_case", "lower_case", "legacy_default", "ISBN"}
# Koha's sample rules name Biblionumber, but Koha has no such routine and a number needs none.
_NORMALISERS = {name.casefold() for name in NORMALISERS} - {"biblionumber"}


@dataclass(frozen=True, slots=True)
class Incoming:
    """A rule in a file. If it cannot be carried over, `rule` is None and the notes say why."""

    code: str
    rule: Rule | None
    notes: tuple[str, ...] = ()
    koha_id: int | None = None


def convert(tables: dict[str, Table], indexes: Indexes) -> list[Incoming]:
    converter, matchers = _Converter(tables, indexes), tables["marc_matchers"]
    reserved = {row["code"].strip().casefold() for row in matchers.rows.values()}
    used = {""}
    converted = []
    for koha_id, row in sorted(matchers.rows.items()):
        notes = []
        code = row["code"].strip()
        if code.casefold() in used:
            while code.casefold() in used | reserved:
                code = f"{code or 'KOHA'}-{koha_id}"
            notes.append(
                _("Its code in Koha, “%(old)s”, is blank or repeated, so here it is “%(new)s”.")
                % {"old": row["code"], "new": code}
            )
        used.add(code.casefold())
        try:
            rule = converter.rule(row, code, notes)
        except RuleError as error:
            rule = None
            notes.append(str(error))
        known_id = None if koha_id in matchers.invented else koha_id
        converted.append(Incoming(code, rule, tuple(dict.fromkeys(notes)), known_id))
    return converted


class _Converter:
    def __init__(self, tables: dict[str, Table], indexes: Indexes) -> None:
        self.indexes = indexes
        self.points = tables["matchpoints"].rows
        self.owned = tables["matchpoints"].grouped("matcher_id", "matchpoint_id")
        self.links = tables["matcher_matchpoints"].grouped("matcher_id", "matchpoint_id")
        self.checks = tables["matchchecks"].grouped("matcher_id", "matchcheck_id")
        self.components = tables["matchpoint_components"].grouped("matchpoint_id", "sequence")
        norms = tables["matchpoint_component_norms"]
        self.norms = norms.grouped("matchpoint_component_id", "sequence")
        self.has_norms = norms.present
        rules = tables["marc_matchers"].rows
        self.bare = [row["code"] for koha_id, row in rules.items() if not self.links[koha_id]]
        self.notes: list[str] = []

    def rule(self, row: Row, code: str, notes: list[str]) -> Rule:
        self.notes, koha_id = notes, row["matcher_id"]
        spec = {
            "code": code,
            "description": row["description"],
            "record_type": row["record_type"] or RecordType.BIBLIO.value,
            "threshold": max(row["threshold"], 0),
        }
        record_type = rule_json.load(spec).record_type
        scoring = [link["matchpoint_id"] for link in self.links[koha_id]]
        pairs = [
            (check["source_matchpoint_id"], check["target_matchpoint_id"])
            for check in self.checks[koha_id]
        ]
        self._require_whole(koha_id, {*scoring, *(half for pair in pairs for half in pair)})
        points = [self._point(each, n, record_type) for n, each in enumerate(scoring, 1)]
        if not any(points):
            raise RuleError(
                _("None of its matchpoints can be carried over.")
                if points
                else _("It has no matchpoints, so in Koha it matches nothing.")
            )
        checks = [self._check(*pair, n) for n, pair in enumerate(pairs, 1)]
        spec["matchpoints"] = list(filter(None, points))
        spec["matchchecks"] = list(filter(None, checks))
        rule = rule_json.load(spec)
        if rule.checks:
            notes.append(
                _("Checks compare the first repeat of a field here; Koha compares all repeats.")
            )
        if sum(point.score for point in rule.matchpoints) < rule.threshold:
            notes.append(_("Its matchpoints cannot reach the threshold, so it matches nothing."))
        enough = {point.index for point in rule.matchpoints if point.score >= rule.threshold}
        if self.bare and len(enough) > len(self.bare):
            notes.append(
                _(
                    "Any one of %(indexes)s is enough for a match, and the file gives no "
                    "matchpoint to %(rules)s. Check that they all belong to this rule."
                )
                % {"indexes": ", ".join(sorted(enough)), "rules": ", ".join(self.bare)}
            )
        if not self.has_norms:
            notes.append(
                _(
                    "The dump has no matchpoint_component_norms table, so any normalisers are "
                    "missing. Dump all six tables."
                )
            )
        return rule

    def _require_whole(self, koha_id: int, used: set[int]) -> None:
        """Half a check without its row in matchchecks is the only trace of a lost veto."""
        spare = [row for row in self.owned[koha_id] if row["matchpoint_id"] not in used]
        if not used <= self.points.keys():
            table = "matchpoints"
        elif any(not row["search_index"] for row in spare):
            table = "matchchecks"
        elif spare and not any(self.links.values()):
            table = "matcher_matchpoints"
        elif used and not any(self.components.values()):
            table = "matchpoint_components"
        else:
            self.notes += [
                _("A matchpoint on “%(index)s” is left out: Koha does not link it to the rule.")
                % {"index": row["search_index"]}
                for row in spare
            ]
            return
        raise RuleError(
            _("Its rows in %(table)s are not in the dump. Dump all six tables.") % {"table": table}
        )

    def _note(self, place: str, text: str) -> None:
        self.notes.append(f"{place}: {text}")

    def _point(self, point_id: int, number: int, record_type: RecordType) -> Spec | None:
        row, place = self.points[point_id], _("Matchpoint %(number)d") % {"number": number}
        if row["score"] < 0:
            raise RuleError(
                _("%(place)s takes points away, which is not possible here. Use a check instead.")
                % {"place": place}
            )
        components = self._components(point_id, place)
        if not components:
            self._note(place, _("left out. It names no field, so it never scores in Koha."))
            return None
        try:
            index = self.indexes.find(row["search_index"], record_type)
        except UnknownIndex as error:
            self._note(
                place,
                _(
                    "left out, so the rule finds less. %(error)s Create an index named "
                    "“%(name)s” for %(type)s records (the matchpoint reads %(tag)s) "
                    "and import again."
                )
                % {
                    "error": error,
                    "name": row["search_index"].partition(",")[0].strip().casefold(),
                    "type": record_type.value,
                    "tag": Selector(components[0]["tag"], components[0]["subfields"]),
                },
            )
            return None
        return {"index": index.name, "score": row["score"], "components": components}

    def _check(self, source_id: int, target_id: int, number: int) -> Spec | None:
        place = _("Check %(number)d") % {"number": number}
        source, target = self._components(source_id, place), self._components(target_id, place)
        if not source and not target:
            self._note(place, _("left out. It is blank, so it always passes in Koha."))
            return None
        if not source or not target:
            raise RuleError(
                _(
                    "%(place)s has one blank side, which is not possible here, and without the "
                    "check the rule would match more. Complete or remove it in Koha."
                )
                % {"place": place}
            )
        return {
            "source_matchpoint": {"components": source},
            "target_matchpoint": {"components": target},
        }

    def _components(self, point_id: int, place: str) -> list[Spec]:
        """In Koha a first component that finds nothing silences the later ones too."""
        specs: list[Spec] = []
        for row in self.components[point_id]:
            if spec := self._component(row, place):
                specs.append(spec)
            elif not specs:
                break
            else:
                self._note(place, _("a component that finds nothing in Koha is left out."))
        return specs

    def _component(self, row: Row, place: str) -> Spec | None:
        tag, codes = row["tag"], "".join(filter(str.isalnum, row["subfields"]))
        try:
            Selector(tag)
        except SelectorError:
            if tag.strip():
                self._note(place, _("“%(tag)s” is not a tag.") % {"tag": tag})
            return None
        if row["subfields"] and not codes and not tag.startswith(("00", "LDR")):
            return None
        if "X" in tag.upper() or (tag.upper() == "LDR" != tag):
            self._note(
                place,
                _("the tag “%(tag)s” finds nothing in Koha but does here, so results can differ.")
                % {"tag": tag},
            )
        if row["offset"] == -1 and row["length"] <= 0:
            self._note(
                place, _("offset -1 takes the whole value here; Koha takes the last character.")
            )
        names = [norm["norm_routine"] for norm in self.norms[row["matchpoint_component_id"]]]
        return {
            "tag": tag,
            "subfields": codes,
            "offset": row["offset"],
            "length": row["length"],
            "norms": [name for name in names if name.strip() and self._keeps(name, place)],
        }

    def _keeps(self, normaliser: str, place: str) -> bool:
        known = normaliser.casefold() in _NORMALISERS
        if normaliser not in _KOHA_NORMALISERS:
            text = (
                _("the normaliser “%(name)s” does nothing in Koha but works here: more may match.")
                if known
                else _("the normaliser “%(name)s” is left out. It does nothing in standard Koha.")
            )
            self._note(place, text % {"name": normaliser})
        return known
