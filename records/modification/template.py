"""A template as a value: checked when made, stored as JSON, applied to a record."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from records.messages import Message
from records.modification import actions
from records.modification.checking import mistakes
from records.modification.step import Comparison, Condition, Place, Sense, Step, Substitution, Verb
from records.record import Record


class TemplateError(ValueError):
    """The message names the template, the step and the cause."""


@dataclass(frozen=True, slots=True)
class Template:
    name: str
    steps: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        for number, step in enumerate(self.steps, 1):
            if found := mistakes(step):
                raise self._error(number, found[0].message)

    def dump(self) -> dict[str, Any]:
        return {"name": self.name, "steps": [asdict(s, dict_factory=_plain) for s in self.steps]}

    @classmethod
    def load(cls, data: dict[str, Any]) -> Template:
        """The template that `dump` wrote."""
        return cls(data["name"], tuple(map(_step, data["steps"])))

    def apply(self, record: Record, *, today: date) -> Record:
        for number, step in enumerate(self.steps, 1):
            try:
                record = actions.perform(step, record, today)
            except (TimeoutError, MemoryError) as error:
                cause = Message(
                    "a regular expression took too long and was stopped. Simplify it: the usual "
                    "cause is a repeat inside a repeat, as in (a+)+."
                )
                raise self._error(number, cause) from error
            except actions.StepError as error:
                raise self._error(number, str(error)) from error
        return actions.composed(record)

    def _error(self, number: int, cause: str) -> TemplateError:
        return TemplateError(
            Message(
                "Template “%(name)s”, step %(number)d: %(cause)s",
                name=self.name,
                number=number,
                cause=cause,
            )
        )


def _plain(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: str(value) if isinstance(value, str) else value for key, value in items if value}


def _step(data: dict[str, Any]) -> Step:
    parts: dict[str, Any] = {"verb": Verb(data["verb"]), "place": Place(**data["place"])}
    if target := data.get("target"):
        parts["target"] = Place(**target)
    if substitution := data.get("substitution"):
        parts["substitution"] = Substitution(**substitution)
    if condition := data.get("condition"):
        parts["condition"] = Condition(
            Sense(condition["sense"]),
            Place(**condition["place"]),
            Comparison(condition["comparison"]),
            condition.get("value", ""),
            condition.get("is_pattern", False),
        )
    return Step(**(data | parts))
