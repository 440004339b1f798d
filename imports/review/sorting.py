"""The orders in which a batch's table can be listed."""

from dataclasses import dataclass

from django.db.models import F, OrderBy
from django.db.models.functions import Lower

_KEYS: dict[str, tuple[F | Lower, ...]] = {
    "position": (F("position"),),
    "title": (Lower("title"),),
    "year": (F("year"),),
    "number": (F("control_number"),),
    "outcome": (F("outcome"), F("reason"), F("doubt")),
    "points": (F("score"),),
    "action": (F("status"), F("decision"), F("outcome"), F("unchanged")),
}


@dataclass(frozen=True, slots=True)
class Sorting:
    column: str = "position"
    descending: bool = False

    @classmethod
    def parse(cls, text: str) -> Sorting:
        """`title` or `-title`. Anything else is the order of the file."""
        column = text.removeprefix("-")
        return cls(column, column != text) if column in _KEYS else cls()

    def __str__(self) -> str:
        return f"-{self.column}" if self.descending else self.column

    @property
    def order(self) -> list[OrderBy]:
        keys = [OrderBy(key, self.descending, nulls_last=True) for key in _KEYS[self.column]]
        if self.column == "position":
            # Without a word about nulls, an index gives this order.
            return [OrderBy(F("position"), self.descending)]
        return [*keys, F("position").asc()]

    @property
    def on_click(self) -> dict[str, str]:
        """For each column, the order that its heading leads to."""
        return {
            name: str(Sorting(name, name == self.column and not self.descending)) for name in _KEYS
        }
