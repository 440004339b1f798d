"""The editor's tables and pickers, grouped by subject. A rule keeps its own order underneath."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from catalog.indexing.definitions import Definition
from matching.comparisons.elements import ELEMENTS
from matching.rules import subjects
from matching.rules.subjects import Subject
from matching.views.editor.draft import OTHER_FIELD
from matching.views.editor.forms.rule import RuleForm


@dataclass(frozen=True, slots=True)
class Offer:
    """Something to add to a rule. `tags` are those that a search finds it by."""

    name: str
    label: str
    help: str
    subject: Subject
    fields: str = ""
    tags: str = ""


def tables(form: RuleForm) -> dict[str, Any]:
    indexes = (each for each in form.indexes.of_type(form.applies_to) if each.has_keys)
    return {
        "matchpoints": _rows(form.lists["matchpoints"]),
        "comparisons": _rows(form.lists["comparisons"]),
        "index_offers": _grouped(map(_index_offer, indexes), lambda each: each.subject),
        "element_offers": _grouped(_element_offers(), lambda each: each.subject),
    }


def _grouped[T](entries: Iterable[T], subject: Callable[[T], Subject]) -> list[tuple[str, list[T]]]:
    groups: dict[Subject, list[T]] = {each: [] for each in Subject}
    for entry in entries:
        groups[subject(entry)].append(entry)
    return [(str(each.label), members) for each, members in groups.items() if members]


def _rows(forms: list[Any]) -> list[tuple[str, list[tuple[Any, str, str]]]]:
    """Each form with the paths of its neighbours in the group, which it can change places with."""
    table = []
    for label, members in _grouped(forms, lambda each: each.subject):
        paths = ["", *(each.prefix for each in members), ""]
        table.append((label, list(zip(members, paths, paths[2:], strict=False))))
    return table


def _index_offer(index: Definition) -> Offer:
    tags = " ".join(dict.fromkeys(each.tag.partition("/")[0] for each in index.selectors))
    subject = subjects.of_index(index)
    return Offer(index.name, index.label, index.description, subject, index.tags, tags)


def _element_offers() -> list[Offer]:
    named = [
        Offer(name, str(each.label), str(each.help), subjects.of_comparison(name))
        for name, each in ELEMENTS.items()
    ]
    other = _("Another field…"), _("For example 362$a or 008/35-37.")
    return [*named, Offer(OTHER_FIELD, *other, Subject.OTHER)]
