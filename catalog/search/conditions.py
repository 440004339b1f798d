"""What a query asks of the stored words and keys."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Phrase:
    """These tokens, one after another. With `truncated`, the last is only a beginning."""

    tokens: tuple[str, ...]
    truncated: bool = False


@dataclass(frozen=True, slots=True)
class Near:
    """`second` follows `first` in one field, with at most `gap` words between."""

    first: Phrase
    second: Phrase
    gap: int


@dataclass(frozen=True, slots=True)
class HasKey:
    index_id: int
    key: str
    truncated: bool = False


@dataclass(frozen=True, slots=True)
class All:
    """With no parts, every record."""

    parts: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class AnyOf:
    """With no parts, no record."""

    parts: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class Without:
    wanted: Condition
    unwanted: Condition


Condition = Phrase | Near | HasKey | All | AnyOf | Without


def all_of(conditions: Iterable[Condition]) -> Condition:
    parts = [
        part for each in conditions for part in (each.parts if isinstance(each, All) else [each])
    ]
    return parts[0] if len(parts) == 1 else All(tuple(dict.fromkeys(parts)))


def any_of(conditions: Iterable[Condition]) -> Condition:
    parts = [
        part for each in conditions for part in (each.parts if isinstance(each, AnyOf) else [each])
    ]
    return parts[0] if len(parts) == 1 else AnyOf(tuple(dict.fromkeys(parts)))


def without(wanted: Condition, unwanted: Condition) -> Condition:
    """A chain of `not` stays flat, since databases limit how deeply a query may nest."""
    if isinstance(wanted, Without):
        return Without(wanted.wanted, any_of([wanted.unwanted, unwanted]))
    return Without(wanted, unwanted)
