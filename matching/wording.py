"""A rule in words, and what is doubtful about it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from catalog.indexes import Definition, Indexes, UnknownIndex
from catalog.kinds import Kind
from matching.comparing.elements import element
from matching.rule import Check, Component, Matchpoint, Rule
from records.selector import LEADER

# Past these sizes a list of combinations is no clearer than the sum it stands for.
MOST_COMBINATIONS = 6
MOST_MATCHPOINTS = 12
MOST_NAMED = 5


def in_words(rule: Rule, indexes: Indexes) -> str:
    """For example: "Matches on ISBN alone, or title and author together, provided 245$a agrees"."""
    agreeing = _listed([_agrees(check) for check in rule.checks])
    if rule.checks_only:
        return _("Reads every catalogue record, and matches where %(checks)s.") % {
            "checks": agreeing
        }
    most = sum(point.score for point in rule.matchpoints) + rule.most_from_comparisons
    if most < rule.threshold or not (rule.matchpoints or rule.comparisons):
        return _("Matches nothing.")
    names = [_name(point, rule, indexes) for point in rule.matchpoints]
    ways = _weighed(rule, names) if rule.comparisons else _ways(rule, names)
    if rule.checks:
        words = _("Matches on %(ways)s, provided %(checks)s.") % {"ways": ways, "checks": agreeing}
    else:
        words = _("Matches on %(ways)s.") % {"ways": ways}
    if rule.lowest_of_interest < rule.threshold:
        words += " " + _("From %(low)s points, a person decides.") % {
            "low": f"{rule.lowest_of_interest:,}"
        }
    return words


def _weighed(rule: Rule, names: list[str]) -> str:
    """With comparisons there are too many ways to list, so name what weighs most."""
    ranked = sorted(rule.comparisons, key=lambda each: -each.same)
    compared = [str(element(each.element).label) for each in ranked[:MOST_NAMED]]
    if len(ranked) > MOST_NAMED:
        compared.append(_("%d more") % (len(ranked) - MOST_NAMED))
    words = {"compared": _listed(compared), "threshold": f"{rule.threshold:,}"}
    if not names:
        return _("%(threshold)s points from comparing %(compared)s") % words
    words["keys"] = _listed(list(dict.fromkeys(names)))
    return _("%(threshold)s points from %(keys)s, and from comparing %(compared)s") % words


def warnings(rule: Rule, indexes: Indexes) -> list[str]:
    found = _score_warnings(rule, indexes) + [
        _(
            "The check on %(check)s has no normaliser, so a capital letter or a full stop "
            "is enough to veto a match. NACO suits most text."
        )
        % {"check": check}
        for check in rule.checks
        if any(map(_is_bare_text, check.source + check.target))
    ]
    if rule.checks_only:
        found.append(
            _("With no matchpoint, each batch reads the whole catalogue, which can be slow.")
        )
    return found


def outline(rule: Rule) -> list[str]:
    """Every setting of the rule, a line each, for comparing two revisions."""
    lines = [
        _("Code: %s") % rule.code,
        _("Description: %s") % rule.description,
        _("Record type: %s") % rule.record_type.value,
        _("Threshold: %d") % rule.threshold,
    ]
    if rule.review_threshold is not None:
        lines.append(_("Review threshold: %d") % rule.review_threshold)
    for point in rule.matchpoints:
        source = _components(point.components) or _("the fields of index %s") % (
            point.keys_from or point.index
        )
        lines.append(
            _("Matchpoint: %(score)d points for index %(index)s, from %(source)s")
            % {"score": point.score, "index": point.index, "source": source}
        )
    for check in rule.checks:
        line = _("Check: %(source)s must equal %(target)s") % {
            "source": _components(check.source),
            "target": _components(check.target),
        }
        lines.append(line + (_(", unless either is missing") if check.pass_when_missing else ""))
    for each in rule.comparisons:
        points = ", ".join(
            f"{grade} {points}" + (_(" and review") if grade in each.hold else "")
            for grade, points in each.points.items()
        )
        lines.append(
            _("Comparison of %(name)s: %(points)s") % {"name": each.element, "points": points}
        )
    return lines


def _components(components: Sequence[Component]) -> str:
    return " + ".join(
        f"{each.selector} [{', '.join(each.norms)}]" if each.norms else str(each.selector)
        for each in components
    )


def _winning(rule: Rule) -> list[tuple[int, ...]] | None:
    """The smallest sets of matchpoints that reach the threshold; None if too many to try."""
    scores = [point.score for point in rule.matchpoints]
    if len(scores) > MOST_MATCHPOINTS:
        return None
    found = []
    for size in range(1, len(scores) + 1):
        for chosen in combinations(range(len(scores)), size):
            points = [scores[n] for n in chosen]
            spare = size > 1 and sum(points) - min(points) >= rule.threshold
            if sum(points) >= rule.threshold and not spare:
                found.append(chosen)
    return found


def _ways(rule: Rule, names: list[str]) -> str:
    winning = _winning(rule)
    if winning is not None and (len(winning) <= MOST_COMBINATIONS or len(winning[-1]) == 1):
        return _(", or ").join(
            _("%s alone") % names[chosen[0]]
            if len(chosen) == 1
            else _("%s together") % _listed([names[n] for n in chosen])
            for chosen in winning
        )
    worth = [f"{name} ({p.score:,})" for name, p in zip(names, rule.matchpoints, strict=True)]
    return _("any of %(points)s that add up to %(threshold)s") % {
        "points": _listed(worth),
        "threshold": f"{rule.threshold:,}",
    }


def _score_warnings(rule: Rule, indexes: Indexes) -> list[str]:
    total = sum(point.score for point in rule.matchpoints)
    total += rule.most_from_comparisons
    if not rule.matchpoints and not rule.comparisons:
        return [] if rule.checks else [_("Add a matchpoint: an empty rule matches nothing.")]
    if total < rule.threshold:
        return [
            _(
                "The threshold of %(threshold)s cannot be reached: "
                "all the points together come to %(total)s."
            )
            % {"threshold": f"{rule.threshold:,}", "total": f"{total:,}"}
        ]
    # With comparisons any points can tip the balance, and a weak key can be outweighed.
    if rule.comparisons:
        return [
            _("Comparison %(number)d (%(name)s) gives a worse grade more points than a better one.")
            % {"number": n, "name": element(each.element).label}
            for n, each in enumerate(rule.comparisons, 1)
            if not each.same >= each.close >= each.different
        ]
    winning = _winning(rule)
    found = []
    for n, point in enumerate(rule.matchpoints):
        names = {"number": n + 1, "name": _name(point, rule, indexes)}
        if winning is not None and not any(n in chosen for chosen in winning):
            found.append(
                _(
                    "Matchpoint %(number)d (%(name)s) can never change whether a record matches. "
                    "It only ranks records that match anyway."
                )
                % names
            )
        index = _index(point, rule, indexes)
        alone = point.score >= rule.threshold and not rule.checks
        if alone and index and (weakness := _weakness(point, index)):
            found.append(
                _("Matchpoint %(number)d (%(name)s) matches alone, but %(weakness)s.")
                % (names | {"weakness": weakness})
            )
    return found


def _weakness(point: Matchpoint, index: Definition) -> str:
    tags = [component.selector.tag for component in point.components]
    if index.kind is Kind.YEAR:
        return _("thousands of records share a year")
    if index.kind is Kind.CONTROL and (
        tags == ["001"] or (not tags and "control-number" in (index.name, *index.aliases))
    ):
        return _("two vendors may give different records the same 001; use it with its 003")
    if index.record_type == "biblio" and index.kind is Kind.TEXT:
        return _("different works, and different editions, often share it")
    if index.name in ("control-number-identifier", "authtype", "identifier-publisher-for-music"):
        return _("many different records share it")
    return ""


def _is_bare_text(component: Component) -> bool:
    """Codes at fixed positions need no normaliser."""
    selector = component.selector
    coded = selector.tag == LEADER or (selector.tag.startswith("00") and not selector.is_whole)
    return not coded and not set(component.norms) - {"none"}


def _index(point: Matchpoint, rule: Rule, indexes: Indexes) -> Definition | None:
    try:
        return indexes.find(point.index, rule.record_type)
    except UnknownIndex:
        return None


def _name(point: Matchpoint, rule: Rule, indexes: Indexes) -> str:
    index = _index(point, rule, indexes)
    return index.label if index else point.index


def _agrees(check: Check) -> str:
    return (_("%s agrees or is missing") if check.pass_when_missing else _("%s agrees")) % check


def _listed(items: list[str]) -> str:
    return str(get_text_list(list(items), _("and")))
