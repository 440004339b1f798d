"""A rule in words, and what is doubtful about it."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import combinations

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from catalog.indexing.definitions import Definition
from catalog.indexing.indexes import Indexes, UnknownIndex
from catalog.indexing.kinds import Kind
from matching.comparisons.elements import element
from matching.comparisons.grade import Grade
from matching.rules import labels, subjects
from matching.rules.rule import Check, Comparison, Component, Ground, Matchpoint, Rule
from matching.rules.subjects import Subject
from records.description.materials import Material
from records.record import RecordType
from records.selector import LEADER

# Past these sizes a list of combinations is no clearer than the sum it stands for.
MOST_COMBINATIONS = 6
MOST_MATCHPOINTS = 12
MOST_NAMED = 6


def in_words(rule: Rule, indexes: Indexes) -> str:
    """For example: "Matches on ISBN alone, or title and author together, provided 245$a agrees"."""
    return " ".join(text for _heading, text in summary(rule, indexes))


def summary(rule: Rule, indexes: Indexes) -> list[tuple[str, str]]:
    """What the rule does, in the order that it does it: a heading and a sentence or two each."""
    habits = _("Allows for cataloguers' habits.") if rule.allow_habits else ""
    related = _("Names related records.") if rule.find_related else ""
    if rule.comparisons and _most_points(rule) >= rule.threshold:
        parts = [
            (_("Candidates"), [*_keys(rule, indexes), related]),
            (_("Compared"), [*_compared(rule), habits]),
            (_("Match"), [_enough(rule), _doubtful(rule)]),
        ]
    else:
        parts = [(_("Match"), [_matches(rule, indexes), habits, related])]
    parts.append((_("Sure match"), [_sure(rule)]))
    return [(heading, " ".join(filter(None, texts))) for heading, texts in parts if any(texts)]


def _most_points(rule: Rule) -> int:
    return sum(point.score for point in rule.matchpoints) + rule.most_from_comparisons


def _keys(rule: Rule, indexes: Indexes) -> list[str]:
    names = list(dict.fromkeys(_name(point, rule, indexes) for point in rule.matchpoints))
    # A name may be a list itself, such as "UPC, EAN, ISMN or DOI".
    keys = "; ".join(names) if len(names) > MOST_NAMED else _listed(names, _("or"))
    found = [_("Finds records by %(keys)s.") % {"keys": keys}] if names else []
    if rule.by_likeness:
        found.append(_("Looks for records with a similar description."))
    return found


def _compared(rule: Rule) -> list[str]:
    """A few elements are named. Many are summed up by the headings of the editor's table."""
    if len(names := _elements(rule.comparisons)) <= MOST_NAMED:
        return [_("Compares %(elements)s.") % {"elements": _listed(names)}]
    used = {subjects.of_comparison(each.element, each.materials) for each in rule.comparisons}
    sentences = (
        (_("Compares: %(subjects)s."), used - subjects.MATERIAL_SUBJECTS),
        (_("Has special comparisons for: %(subjects)s."), used & subjects.MATERIAL_SUBJECTS),
    )
    return [
        sentence % {"subjects": ", ".join(str(each.label) for each in Subject if each in chosen)}
        for sentence, chosen in sentences
        if chosen
    ]


def _elements(comparisons: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(str(element(each.element).label) for each in comparisons))


def _enough(rule: Rule) -> str:
    checks = _listed([_agrees(check) for check in rule.checks])
    words = {"threshold": intcomma(rule.threshold), "checks": checks}
    if rule.checks:
        return _("Matches from %(threshold)s points, provided %(checks)s.") % words
    return _("Matches from %(threshold)s points.") % words


def _doubtful(rule: Rule) -> str:
    if rule.lowest_of_interest >= rule.threshold:
        return ""
    words = {"low": intcomma(rule.lowest_of_interest), "threshold": intcomma(rule.threshold)}
    return _("Between %(low)s and %(threshold)s points, a person decides.") % words


def _sure(rule: Rule) -> str:
    contradicting = _elements([each for each in rule.comparisons if each.hold])
    many = len(contradicting) > MOST_NAMED
    words = {
        "grounds": _grounds(rule),
        "elements": _("a comparison") if many else _listed(contradicting, _("or")),
    }
    if rule.identified_by and contradicting:
        return (
            _("Sure only if identified by %(grounds)s, and not contradicted by %(elements)s.")
            % words
        )
    if rule.identified_by:
        return _("Sure only if identified by %(grounds)s.") % words
    return _("Sure only if not contradicted by %(elements)s.") % words if contradicting else ""


def _grounds(rule: Rule) -> str:
    """For example: "a shared number, or the title with a name or a series"."""
    beside_title = {
        Ground.NAME: _("a name"),
        Ground.NUMBER: _("a lesser number"),
        Ground.SERIES: _("a series"),
        Ground.PUBLISHER: _("a publisher"),
    }
    chosen = [label for ground, label in beside_title.items() if ground in rule.identified_by]
    ways = [labels.grounds(rule.identified_by & {Ground.KEY})]
    if chosen:
        ways.append(_("the title with %s") % _listed(chosen, _("or")))
    return _(", or ").join(filter(None, ways))


def _matches(rule: Rule, indexes: Indexes) -> str:
    agreeing = _listed([_agrees(check) for check in rule.checks])
    if rule.checks_only:
        return _("Reads every catalogue record, and matches where %(checks)s.") % {
            "checks": agreeing
        }
    if _most_points(rule) < rule.threshold or not rule.matchpoints:
        return _("Matches nothing.")
    names = [_name(point, rule, indexes) for point in rule.matchpoints]
    ways = _ways(rule, names)
    if rule.checks:
        words = _("Matches on %(ways)s, provided %(checks)s.") % {"ways": ways, "checks": agreeing}
    else:
        words = _("Matches on %(ways)s.") % {"ways": ways}
    return f"{words} {_doubtful(rule)}".strip()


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
    return found + _sureness_warnings(rule)


def _sureness_warnings(rule: Rule) -> list[str]:
    found = []
    decisive = any(point.score >= rule.threshold for point in rule.matchpoints)
    if rule.identified_by == {Ground.KEY} and not decisive:
        found.append(
            _(
                "No match can be sure: only a shared number identifies one, and no matchpoint is "
                "worth the threshold by itself."
            )
        )
    if rule.identified_by and rule.comparisons and not rule.allow_habits:
        found.append(
            _(
                "Without allowing for habits, more true matches are contradicted. That is no "
                "stricter: small differences are no longer counted together."
            )
        )
    if rule.allow_habits and not rule.comparisons:
        found.append(_("Allowing for habits changes nothing in a rule without comparisons."))
    authorities = rule.record_type is RecordType.AUTHORITY
    possible = {each for each in Material if (each is Material.AUTHORITY) == authorities}
    for each in rule.comparisons:
        names = {"name": element(each.element).label}
        if each.materials and each.materials.isdisjoint(possible):
            found.append(
                _(
                    "The comparison “%(name)s” never applies: "
                    "this type of record is none of its materials."
                )
                % names
            )
        if Grade.SAME in each.hold:
            found.append(
                _("The comparison “%(name)s” takes agreement for a contradiction.") % names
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
    lines += [
        _("Identified by: %s") % labels.GROUNDS[each]
        for each in Ground
        if each in rule.identified_by
    ]
    if rule.allow_habits:
        lines.append(_("Allows for cataloguers' habits"))
    if rule.find_related:
        lines.append(_("Names related records"))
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
    return lines + [_comparison(each) for each in rule.comparisons]


def _comparison(each: Comparison) -> str:
    points = ", ".join(f"{labels.GRADES[grade]} {n}" for grade, n in each.points.items())
    parts = [_("Comparison of %(name)s: %(points)s") % {"name": each.element, "points": points}]
    if each.hold:
        parts.append(_("contradicts if %s") % labels.grades(each.hold))
    if each.excused:
        parts.append(_("excused in a later version if %s") % labels.grades(each.excused))
    if each.materials:
        parts.append(_("only for %s") % labels.materials(each.materials))
    return "; ".join(parts)


def compared(old: Rule, new: Rule) -> list[tuple[str, str]]:
    """The lines of both outlines, each marked "same", "removed" or "added"."""
    before, after = outline(old), outline(new)
    lines = []
    for verb, a, b, c, d in SequenceMatcher(None, before, after).get_opcodes():
        if verb == "equal":
            lines += [("same", line) for line in after[c:d]]
        else:
            lines += [("removed", line) for line in before[a:b]]
            lines += [("added", line) for line in after[c:d]]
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
    worth = [
        f"{name} ({intcomma(p.score)})" for name, p in zip(names, rule.matchpoints, strict=True)
    ]
    return _("any of %(points)s that add up to %(threshold)s") % {
        "points": _listed(worth),
        "threshold": intcomma(rule.threshold),
    }


def _score_warnings(rule: Rule, indexes: Indexes) -> list[str]:
    total = _most_points(rule)
    if not rule.matchpoints and not rule.comparisons:
        return [] if rule.checks else [_("Add a matchpoint: an empty rule matches nothing.")]
    if total < rule.threshold:
        return [
            _(
                "The threshold of %(threshold)s cannot be reached: "
                "all the points together come to %(total)s."
            )
            % {"threshold": intcomma(rule.threshold), "total": intcomma(total)}
        ]
    # With comparisons any points can tip the balance, and a weak key can be outweighed.
    if rule.comparisons:
        return [
            _("The comparison “%(name)s” gives a worse grade more points than a better one.")
            % {"name": element(each.element).label}
            for each in rule.comparisons
            if not each.same >= each.close >= each.different
        ]
    winning = _winning(rule)
    found = []
    for n, point in enumerate(rule.matchpoints):
        names = {"name": _name(point, rule, indexes)}
        if winning is not None and not any(n in chosen for chosen in winning):
            found.append(
                _(
                    "The matchpoint “%(name)s” can never change whether a record matches. "
                    "It only ranks records that match anyway."
                )
                % names
            )
        index = _index(point, rule, indexes)
        alone = point.score >= rule.threshold and not rule.checks
        if alone and index and (weakness := _weakness(point, index)):
            found.append(
                _("The matchpoint “%(name)s” matches alone, but %(weakness)s.")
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


def _listed(items: list[str], last_word: str = "") -> str:
    return str(get_text_list(list(items), last_word or _("and")))
