"""What the engine found, as data that can be stored and shown."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from django.utils.text import get_text_list
from django.utils.translation import gettext as _


@dataclass(frozen=True, slots=True)
class Point:
    """One matchpoint against one candidate. `key` is the key they share, or empty."""

    label: str
    worth: int
    key: str = ""

    @property
    def points(self) -> int:
        return self.worth if self.key else 0


@dataclass(frozen=True, slots=True)
class Checked:
    """One check against one candidate, with the two values as they were compared."""

    label: str
    source: str
    target: str
    passed: bool


@dataclass(frozen=True, slots=True)
class Verdict:
    """Why one candidate did or did not match. Within a file, `record_id` is a position."""

    record_id: int
    control_number: str
    digest: int
    score: int
    points: tuple[Point, ...] = ()
    checks: tuple[Checked, ...] = ()

    @property
    def hits(self) -> list[Point]:
        return [point for point in self.points if point.key]

    @property
    def vetoes(self) -> list[Checked]:
        return [check for check in self.checks if not check.passed]

    @property
    def common_ground(self) -> str:
        """What the two records share: "ISBN and title"."""
        shared = [hit.label for hit in self.hits] or [c.label for c in self.checks if c.passed]
        return _listed(shared, _("and"))

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Verdict:
        parts: dict[str, Any] = {
            "points": tuple(Point(**point) for point in stored["points"]),
            "checks": tuple(Checked(**check) for check in stored["checks"]),
        }
        return cls(**stored | parts)


@dataclass(frozen=True, slots=True)
class Sought:
    """The keys that the incoming record gave for one matchpoint."""

    label: str
    keys: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Evidence:
    """One record's result. Candidates are best first: by score, then newest.

    `too_common` means that candidates which were not scored could be as good as the best here.
    """

    sought: tuple[Sought, ...] = ()
    matches: tuple[Verdict, ...] = ()
    near_misses: tuple[Verdict, ...] = ()
    too_common: bool = False

    @property
    def tied(self) -> bool:
        return len(self.matches) > 1 and self.matches[0].score == self.matches[1].score

    @property
    def candidates(self) -> tuple[Verdict, ...]:
        return self.matches + self.near_misses

    def sentence(self) -> str:
        """Why the record matched, or why it did not."""
        if self.matches:
            return _("Same %(keys)s.") % {"keys": self.matches[0].common_ground}
        if self.near_misses:
            nearest = self.near_misses[0]
            if nearest.vetoes:
                return _("A record has the same %(keys)s, but its %(check)s differs.") % {
                    "keys": nearest.common_ground,
                    "check": nearest.vetoes[0].label,
                }
            return _("The nearest record shares only its %(keys)s.") % {
                "keys": nearest.common_ground
            }
        if given := [each.label for each in self.sought if each.keys]:
            return _("No catalogue record matches on %(keys)s.") % {"keys": _listed(given, _("or"))}
        if self.sought:
            wanted = _listed([each.label for each in self.sought], _("or"))
            return _("The record has no %(keys)s to match on.") % {"keys": wanted}
        return _("No catalogue record passes the checks.")

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Evidence:
        return cls(
            tuple(Sought(each["label"], tuple(each["keys"])) for each in stored.get("sought", ())),
            tuple(map(Verdict.load, stored.get("matches", ()))),
            tuple(map(Verdict.load, stored.get("near_misses", ()))),
            stored.get("too_common", False),
        )


def _listed(labels: list[str], last_word: str) -> str:
    return str(get_text_list(list(dict.fromkeys(labels)), last_word))
