"""A rule as it stands in the editor: whatever was typed, valid or not, as a tree of dicts.

Input names spell out the path (`matchpoints-0-components-1-tag`), so a posted form is the tree.
"""

from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from typing import Any

from catalog.indexing.indexes import Indexes, UnknownIndex
from matching.comparisons.elements import ELEMENTS
from matching.comparisons.grade import Grade
from matching.rules.rule import DEFAULT_THRESHOLD, Comparison, Component, Rule
from records.record import Flavour, RecordType

Draft = dict[str, Any]

LONGEST_LIST = 200
OTHER_FIELD = "other"

_TITLE: Draft = {"tag": "245", "subfields": "a", "norms": [{"name": "NACO"}]}
# What "Add" puts at the end of each list.
_NEW: dict[str, Draft] = {
    "matchpoints": {"index": "", "score": DEFAULT_THRESHOLD},
    "checks": {"alike": "on", "source": [_TITLE]},
    "comparisons": {"element": "title", "same": 300, "close": 150, "different": -500},
    "components": {"tag": ""},
    "source": {"tag": ""},
    "target": {"tag": ""},
    "norms": {"name": "NACO"},
}
_NAMED_BY = {"matchpoints": "index", "comparisons": "element"}
# The lists that each kind of entry holds; "" is the rule itself.
LISTS = {
    "": ("matchpoints", "checks", "comparisons"),
    "matchpoints": ("components",),
    "checks": ("source", "target"),
    "components": ("norms",),
    "source": ("norms",),
    "target": ("norms",),
}


def from_rule(rule: Rule, indexes: Indexes) -> Draft:
    return {
        "code": rule.code,
        "description": rule.description,
        "record_type": rule.record_type.value,
        "threshold": rule.threshold,
        "review_threshold": "" if rule.review_threshold is None else rule.review_threshold,
        **_ticks("ground", rule.identified_by),
        "allow_habits": "on" if rule.allow_habits else "",
        "find_related": "on" if rule.find_related else "",
        "comparisons": list(map(_comparison, rule.comparisons)),
        "matchpoints": [
            {
                "index": own_name(point.index, rule.record_type, indexes),
                "index_as_stored": point.index,
                "keys_from_as_stored": point.keys_from,
                "score": point.score,
                "keys_from": own_name(point.keys_from, rule.record_type, indexes),
                "components": list(map(_component, point.components)),
            }
            for point in rule.matchpoints
        ],
        "checks": [
            {
                "alike": "on" if check.source == check.target else "",
                "pass_when_missing": "on" if check.pass_when_missing else "",
                "source": list(map(_component, check.source)),
                "target": list(map(_component, check.target)),
            }
            for check in rule.checks
        ],
    }


def own_name(name: str, record_type: RecordType, indexes: Indexes) -> str:
    try:
        return indexes.find(name, record_type).name
    except UnknownIndex:
        return name


def _comparison(comparison: Comparison) -> Draft:
    named = comparison.element in ELEMENTS
    return {
        "element": comparison.element if named else OTHER_FIELD,
        "selector": "" if named else comparison.element,
        "hold": hold_choice(comparison.hold),
        **_ticks("excused", comparison.excused),
        **_ticks("material", comparison.materials),
        **{grade.value: points for grade, points in comparison.points.items()},
    }


def _ticks(group: str, chosen: Collection[str]) -> Draft:
    """A set is a checkbox for each member, since a draft has one value to a name."""
    return {f"{group}_{each}": "on" for each in chosen}


def hold_choice(grades: Collection[Grade]) -> str:
    return " ".join(grade.value for grade in Grade if grade in grades)


def _component(component: Component) -> Draft:
    selector = component.selector
    return {
        "tag": selector.tag,
        "subfields": selector.subfields,
        "offset": selector.offset or "",
        "length": selector.length or "",
        "norms": [{"name": name} for name in component.norms],
    }


def from_post(posted: Mapping[str, Any], prefix: str = "", kind: str = "") -> Draft:
    own = {name[len(prefix) :]: posted[name] for name in posted if name.startswith(prefix)}
    draft = {name: value for name, value in own.items() if "-" not in name}
    for name in LISTS.get(kind, ()):
        entries = (from_post(own, f"{name}-{n}-", name) for n in range(LONGEST_LIST))
        draft[name] = list(_until_empty(entries))
    return draft


def _until_empty(entries: Iterator[Draft]) -> Iterator[Draft]:
    for entry in entries:
        if all(value == [] for value in entry.values()):
            return
        yield entry


def edit(draft: Draft, instruction: str, indexes: Indexes) -> str:
    """Carry out an instruction, and return the path of the entry that should then have the focus.

    They are `add:checks`, `add:matchpoints:isbn`, `up:checks-1`, `down:checks-1`,
    `swap:comparisons-1:comparisons-4`, `remove:checks-1` and `picked:checks-0`.
    """
    verb, path, argument, *_rest = *instruction.split(":"), "", ""
    try:
        parent, _, last = path.rpartition("-")
        if verb == "add":
            entries = _follow(draft, path)
            if len(entries) < LONGEST_LIST:
                entries.append(deepcopy(_NEW[last]))
                if argument:
                    entries[-1][_NAMED_BY[last]] = argument
                if last == "components" and len(entries) == 1:
                    entries[:] = _usual_fields(draft, _follow(draft, parent), indexes) or entries
            return f"{path}-{len(entries) - 1}"
        entries, n = _follow(draft, parent), int(last)
        if verb == "remove":
            del entries[n]
            return parent
        places = {"up": max(n - 1, 0), "down": min(n + 1, len(entries) - 1)}
        if verb in (*places, "swap"):
            to = places[verb] if verb in places else int(argument.rpartition("-")[2])
            entries[n], entries[to] = entries[to], entries[n]
            return f"{parent}-{to}"
        if verb == "picked":
            # A check's own target starts as a copy of its source.
            entries[n]["target"] = deepcopy(entries[n]["source"])
    except LookupError, ValueError, TypeError, AttributeError:
        # An instruction from a stale page names nothing; the draft is shown again as it is.
        pass
    return ""


def _follow(draft: Draft, path: str) -> Any:
    found: Any = draft
    for step in path.split("-"):
        found = found[int(step)] if step.isdigit() else found[step]
    return found


def _usual_fields(draft: Draft, point: Draft, indexes: Indexes) -> list[Draft]:
    """A matchpoint that is to name its own fields starts from those of its index."""
    name = point.get("keys_from") or point["index"]
    sources = indexes.find(name, RecordType(draft["record_type"])).sources
    usual = next((sources[flavour][0] for flavour in Flavour if sources[flavour]), None)
    return [_component(Component(each)) for each in usual.selectors] if usual else []
