"""Matching rules, and trying one on a single record."""

from io import BytesIO
from itertools import islice
from typing import Any

from django.db.models import ProtectedError
from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema, Status
from ninja.errors import HttpError
from pydantic import BaseModel, ConfigDict, Field

from api.v1.access import needs
from api.v1.shapes import Evidence, Page, Paging, Text, answers
from matching.engine import Engine
from matching.models import Matcher
from matching.rules import rule_json
from matching.rules.rule import DEFAULT_THRESHOLD, Ground
from matching.rules.shipped import default_rule
from records.reading import Entry, Problem, UnreadableFile, read
from records.record import RecordType
from records.text import from_text

router = Router(tags=["Rules"])
VIEW = needs("matching.view_matcher")
EXAMPLE: dict[str, Any] = {"code": "MINE", "matchpoints": [{"index": "isbn", "score": 1000}]}


class NewRule(BaseModel):
    """A rule as `dovetail rules export` writes it."""

    # The parts are left to `rule_json`, whose errors name the place and suggest a remedy.
    model_config = ConfigDict(extra="allow", json_schema_extra={"examples": [EXAMPLE]})

    code: str
    description: str = ""
    record_type: RecordType = RecordType.BIBLIO
    threshold: int = DEFAULT_THRESHOLD
    review_threshold: int | None = None
    matchpoints: list[dict[str, Any]] = []
    matchchecks: list[dict[str, Any]] = []
    comparisons: list[dict[str, Any]] = Field(
        default=[],
        description="Each has `element`, points for `same`, `close`, `different` and `missing`, "
        "and the lists `hold` (grades that contradict), `excused` and `materials`.",
    )
    identified_by: list[Ground] = Field(
        default=[], description="If any are given, a match is sure only on one of these grounds."
    )
    allow_habits: bool = Field(default=False, description="Pass over cataloguers' habits.")
    find_related: bool = Field(default=False, description="Name related records.")

    def store(self, matcher: Matcher, person: str, based_on: int | None = None) -> Rule:
        matcher.become(rule_json.load(self.model_dump(exclude={"revision"})))
        matcher.store(person, based_on=based_on)
        return Rule.of(matcher)


class Rule(NewRule):
    """A stored rule."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE | {"revision": 1}]})

    revision: int = Field(description="To replace a rule, send the revision that you read.")

    @classmethod
    def of(cls, matcher: Matcher) -> Rule:
        return cls(**matcher.dump(), revision=matcher.revision)


class Match(Schema):
    rule: str
    warnings: list[str]
    evidence: Evidence


def _stored(code: str) -> Matcher:
    matcher = Matcher.objects.filter(code__iexact=code).first()
    if matcher is None:
        raise HttpError(404, _("There is no rule “%s”. /api/v1/rules lists them.") % code)
    return matcher


@router.get("/rules", auth=VIEW, response=answers(Page[Rule]))
def list_rules(request: HttpRequest, paging: Query[Paging]) -> Any:
    matchers = Matcher.objects.prefetch_related(*Matcher.PARTS)
    return paging.of(matchers, matchers.count(), Rule.of)


@router.post("/rules", auth=needs("matching.add_matcher"), response=answers(Rule, 201))
def create_rule(request: HttpRequest, rule: NewRule) -> Any:
    return Status(201, rule.store(Matcher(), request.user.get_username()))


@router.get("/rules/{path:code}", auth=VIEW, response=answers(Rule))
def get_rule(request: HttpRequest, code: Text) -> Any:
    return Rule.of(_stored(code))


@router.put("/rules/{path:code}", auth=needs("matching.change_matcher"), response=answers(Rule))
def replace_rule(request: HttpRequest, code: Text, rule: Rule) -> Any:
    """409 if somebody has saved the rule since the revision sent."""
    return rule.store(_stored(code), request.user.get_username(), rule.revision)


@router.delete(
    "/rules/{path:code}", auth=needs("matching.delete_matcher"), response=answers(None, 204)
)
def delete_rule(request: HttpRequest, code: Text) -> Any:
    """409 if a profile uses the rule."""
    try:
        _stored(code).delete()
    except ProtectedError as error:
        users = ", ".join(map(str, error.protected_objects))
        message = _("These still use the rule: %s. Change them first.") % users
        raise HttpError(409, message) from error
    return Status(204, None)


_BODY = {
    "text/plain": {"schema": {"type": "string"}, "example": "020 $a 9780060404536"},
    "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
}


@router.post(
    "/match",
    auth=VIEW,
    response=answers(Match),
    openapi_extra={"requestBody": {"required": True, "content": _BODY}},
)
def match_one_record(
    request: HttpRequest, rule: Text = "", format: Text = "", encoding: Text = ""
) -> Any:
    """The body is one record, in any format that Dovetail reads. Nothing is stored."""
    if request.content_type == "multipart/form-data":
        raise HttpError(415, _("Send the record itself as the body, not a form."))
    entry = _only_record(request.body, format, encoding)
    matcher = Matcher.by_code(rule) if rule else default_rule(entry.record.record_type)
    if matcher.rule.record_type is not entry.record.record_type:
        raise HttpError(422, _("%s is for another type of record. Choose another rule.") % matcher)
    [evidence] = Engine(matcher.rule).match([entry.record])
    return {"rule": matcher.code, "warnings": entry.warnings, "evidence": evidence}


def _only_record(body: bytes, format: str, encoding: str) -> Entry:
    try:
        found = list(islice(read(BytesIO(body), format=format, encoding=encoding), 2))
    except UnreadableFile as unreadable:
        if format or encoding:
            raise
        try:  # Lines copied from a screen are a record, though not a file.
            return Entry(1, from_text(body.decode()))
        except UnicodeDecodeError:
            raise unreadable from None
    if len(found) != 1:
        raise HttpError(422, _("Send exactly one record. To match several, upload a batch."))
    if isinstance(found[0], Problem):
        raise HttpError(422, found[0].message)
    return found[0]
