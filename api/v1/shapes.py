"""What the routes share: bounded inputs, pages, evidence and errors."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

from ninja import Schema
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

# PostgreSQL can neither store nor look for a NUL.
Text = Annotated[str, Field(max_length=255, pattern=r"^[^\x00]*$")]
Number = Annotated[int, Field(ge=1, le=2**63 - 1)]
Digest = Annotated[
    str,
    BeforeValidator(str),
    Field(description="Changes whenever the record does. Text, because JavaScript rounds 64 bits."),
]


class Strict(BaseModel):
    """A body in which a mistyped name is refused, since ignoring it could change the meaning."""

    model_config = ConfigDict(extra="forbid")


class Page[T](BaseModel):
    total: int
    offset: int
    limit: int
    items: list[T]


class Paging(Schema):
    offset: int = Field(0, ge=0, le=2**31 - 1)
    limit: int = Field(50, ge=1, le=1000)

    def of(self, rows: Any, total: int, shape: Callable[[Any], object]) -> dict[str, Any]:
        """`rows` is anything that can be sliced."""
        shown: Iterable[Any] = (
            rows[self.offset : self.offset + self.limit] if self.offset < total else ()
        )
        items = [shape(row) for row in shown]
        return {"total": total, "offset": self.offset, "limit": self.limit, "items": items}


class Detail(Schema):
    place: str
    message: str


class Fault(Schema):
    status: int
    code: str
    message: str
    details: list[Detail]


class Error(Schema):
    error: Fault


def answers(shape: Any, status: int = 200) -> dict[Any, Any]:
    return {status: shape, frozenset({400, 401, 403, 404, 409, 422}): Error}


def files(*media_types: str) -> dict[str, Any]:
    """OpenAPI for a response that is a file."""
    content = {name: {"schema": {"type": "string", "format": "binary"}} for name in media_types}
    return {"responses": {200: {"content": content}}}


class Point(Schema):
    label: str
    worth: int
    points: int
    key: str


class Check(Schema):
    label: str
    source: str
    target: str
    passed: bool


class Grade(Schema):
    label: str
    grade: str
    points: int
    holds: bool = Field(description="A contradiction: the match goes to a person.")
    excused: bool = Field(description="Not counted, as one record is a later version of the other.")
    doubts: list[str] = Field(description="For `version`, codes of the differences it weighed.")
    source: str
    target: str


class Verdict(Schema):
    record_id: int
    control_number: str
    digest: Digest
    score: int
    points: list[Point]
    checks: list[Check]
    grades: list[Grade]
    identity: str | None = Field(
        description="What identifies it. Empty if nothing does; null if the rule does not ask."
    )
    doubted: bool = Field(description="Nothing identifies it, or something contradicts it.")


class Sought(Schema):
    label: str
    keys: list[str]


class Related(Schema):
    record_id: int
    control_number: str
    why: str


class Evidence(Schema):
    sentence: str
    sought: list[Sought]
    matches: list[Verdict]
    near_misses: list[Verdict]
    tied: bool
    borderline: bool
    too_common: bool
    sure: bool = Field(description="The rule is sure of the first match.")
    related: list[Related] = Field(description="Held records that are no match but bear on it.")
    same_link: bool = Field(description="Borderline because a record has its link and title.")
    rivalled: bool = Field(description="Tied because two sure matches contradict each other.")
