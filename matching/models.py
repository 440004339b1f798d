"""Stored rules. `Matcher` is also the Python API, after Koha's C4::Matcher."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypedDict

from django.db import models, transaction
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.indexing import reindexing
from catalog.models import RECORD_TYPES, Index
from core.db.messages import MessageField
from matching.comparisons.grade import Grade
from matching.engine import Engine, Keep
from matching.rules import rule as values
from matching.rules import rule_json, shipped_files
from matching.rules.rule import DEFAULT_THRESHOLD, Ground, Rule, RuleError
from records.description.materials import Material
from records.messages import Message
from records.record import Record, RecordType
from records.selector import Selector

if TYPE_CHECKING:
    import pymarc

ComponentSpecs = Sequence[Mapping[str, Any]]


class Match(TypedDict):
    record_id: int
    score: int


class RuleConflict(RuleError):
    """Somebody else saved the rule first."""

    def __init__(self, theirs: RuleRevision) -> None:
        super().__init__(
            Message("The rule was saved meanwhile, as revision %(number)d.", number=theirs.number)
        )
        self.theirs = theirs


class Matcher(models.Model):
    """A matching rule. The `add_` methods change it in memory until `store` is called."""

    code = models.CharField(_("code"), max_length=rule_json.LONGEST_CODE)
    description = models.CharField(_("description"), max_length=255, blank=True)
    record_type = models.CharField(
        _("record type"), max_length=10, choices=RECORD_TYPES, default=RecordType.BIBLIO.value
    )
    threshold = models.PositiveIntegerField(_("threshold"), default=DEFAULT_THRESHOLD)
    review_threshold = models.PositiveIntegerField(_("review threshold"), null=True, blank=True)
    identified_by = models.JSONField(default=list, blank=True)
    allow_habits = models.BooleanField(default=False)
    find_related = models.BooleanField(default=False)
    last_used = models.DateTimeField(_("last used"), null=True, editable=False)

    revision = models.PositiveIntegerField(default=0, editable=False)
    koha_id = models.IntegerField(null=True, editable=False, help_text="Its id in a Koha dump.")

    PARTS = ("matchpoints__components", "checks__components", "comparisons")

    _parts: Rule | None = None

    class Meta:
        verbose_name = _("matching rule")
        verbose_name_plural = _("matching rules")
        ordering = (Lower("code"),)
        constraints = (models.UniqueConstraint(Lower("code"), name="matcher_code"),)

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("admin:matching_matcher_change", args=[self.pk])

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        self._parts = None
        super().refresh_from_db(*args, **kwargs)

    @property
    def shown_description(self) -> str:
        return shipped_files.shown(self.description)

    @classmethod
    def get_matcher_list(cls) -> list[dict[str, Any]]:
        """The `matcher_id`, `code` and `description` of every stored rule."""
        rows = cls.objects.order_by("id").values_list("id", "code", "description")
        return [{"matcher_id": pk, "code": code, "description": text} for pk, code, text in rows]

    @classmethod
    def new(cls, record_type: str = "biblio", threshold: int = DEFAULT_THRESHOLD) -> Matcher:
        return cls.from_dump({"record_type": record_type, "threshold": threshold})

    @classmethod
    def fetch(cls, matcher_id: int) -> Matcher | None:
        return cls.objects.filter(pk=matcher_id).first()

    @classmethod
    def by_code(cls, code: str) -> Matcher:
        if matcher := cls.objects.filter(code__iexact=code).first():
            return matcher
        codes = ", ".join(cls.objects.values_list("code", flat=True))
        raise RuleError(
            Message(
                "There is no rule with the code “%(code)s”. Use one of: %(codes)s.",
                code=code,
                codes=codes,
            )
        )

    @classmethod
    def delete_by_id(cls, matcher_id: int) -> None:
        cls.objects.filter(pk=matcher_id).delete()

    @classmethod
    def from_dump(cls, dumped: Mapping[str, Any]) -> Matcher:
        """An unsaved rule from what `dump` gave."""
        return cls().become(rule_json.load(dumped))

    def become(self, rule: Rule) -> Matcher:
        """Take on every part of `rule`, in memory."""
        self.code, self.description = rule.code, rule.description
        self.record_type, self.threshold = rule.record_type.value, rule.threshold
        self.review_threshold = rule.review_threshold
        self.identified_by = rule_json.in_order(Ground, rule.identified_by)
        self.allow_habits, self.find_related = rule.allow_habits, rule.find_related
        self._parts = rule
        return self

    @property
    def rule(self) -> Rule:
        """The rule as a value, unsaved changes included."""
        if self._parts is None:
            self._parts = self._stored_parts() if self.pk else Rule()
        return replace(
            self._parts,
            code=self.code,
            description=self.description,
            record_type=RecordType(self.record_type),
            threshold=self.threshold,
            review_threshold=self.review_threshold,
            identified_by=rule_json.load_grounds(self.identified_by),
            allow_habits=self.allow_habits,
            find_related=self.find_related,
        )

    def _stored_parts(self) -> Rule:
        models.prefetch_related_objects([self], *self.PARTS)
        return Rule(
            matchpoints=tuple(point.value() for point in self.matchpoints.all()),
            checks=tuple(check.value() for check in self.checks.all()),
            comparisons=tuple(each.value() for each in self.comparisons.all()),
        )

    def dump(self) -> dict[str, Any]:
        return rule_json.dump(self.rule)

    @transaction.atomic
    def store(self, person: str = "", note: str = "", *, based_on: int | None = None) -> int:
        """Save the whole rule as a new revision, if it differs, and return its id.

        With `based_on`, refuse if somebody else has saved since that revision.
        """
        rule = rule_json.load(self.dump())
        stored = Matcher.objects.select_for_update().filter(pk=self.pk).first()
        if stored and based_on not in (None, stored.revision):
            raise RuleConflict(stored.revisions.latest("number"))
        if stored:
            self.revision, self.last_used = stored.revision, stored.last_used
        if not rule.code:
            raise RuleError(Message("A rule needs a code before it can be stored."))
        if Matcher.objects.filter(code__iexact=rule.code).exclude(pk=self.pk).exists():
            raise RuleError(
                Message(
                    "Another rule already has the code “%(code)s”. Choose another.", code=rule.code
                )
            )
        rule_json.check_indexes(rule, Index.objects.definitions())
        self.become(rule)
        if stored and stored.rule == rule:
            self.save()
            return int(self.pk)
        self.revision += 1
        self.save()
        self.revisions.create(number=self.revision, dump=self.dump(), person=person, note=note)
        Matchpoint.objects.filter(matcher=self).delete()
        MatchCheck.objects.filter(matcher=self).delete()
        Comparison.objects.filter(matcher=self).delete()
        Comparison.objects.bulk_create(Comparison.of(self, each) for each in rule.comparisons)
        for point in rule.matchpoints:
            made = self.matchpoints.create(
                index=point.index, score=point.score, keys_from=point.keys_from
            )
            Component.store(point.components, matchpoint=made)
        for check in rule.checks:
            owner = self.checks.create(pass_when_missing=check.pass_when_missing)
            Component.store(check.source, match_check=owner, side=Component.Side.SOURCE)
            Component.store(check.target, match_check=owner, side=Component.Side.TARGET)
        return int(self.pk)

    def add_matchpoint(self, index: str, score: int, components: ComponentSpecs = ()) -> None:
        """Each component has a `tag` and may have `subfields`, `offset`, `length` and `norms`."""
        rule = self.rule
        spec = {"index": index, "score": score, "components": components}
        point = rule_json.load_matchpoint(
            spec, Message("Matchpoint %(number)d", number=len(rule.matchpoints) + 1)
        )
        self._parts = replace(rule, matchpoints=(*rule.matchpoints, point))

    def add_simple_matchpoint(
        self,
        index: str,
        score: int,
        source_tag: str,
        source_subfields: str = "",
        source_offset: int = 0,
        source_length: int = 0,
        source_normalizer: str = "",
    ) -> None:
        source = (source_tag, source_subfields, source_offset, source_length, source_normalizer)
        self.add_matchpoint(index, score, _simple(*source))

    def add_required_check(
        self,
        source_matchpoint: ComponentSpecs,
        target_matchpoint: ComponentSpecs,
        *,
        pass_when_missing: bool = False,
    ) -> None:
        rule = self.rule
        spec = {
            "source_matchpoint": {"components": source_matchpoint},
            "target_matchpoint": {"components": target_matchpoint},
            "pass_when_missing": pass_when_missing,
        }
        check = rule_json.load_check(spec, Message("Check %(number)d", number=len(rule.checks) + 1))
        self._parts = replace(rule, checks=(*rule.checks, check))

    def add_simple_required_check(
        self,
        source_tag: str,
        source_subfields: str,
        source_offset: int,
        source_length: int,
        source_normalizer: str,
        target_tag: str,
        target_subfields: str,
        target_offset: int,
        target_length: int,
        target_normalizer: str,
    ) -> None:
        self.add_required_check(
            _simple(source_tag, source_subfields, source_offset, source_length, source_normalizer),
            _simple(target_tag, target_subfields, target_offset, target_length, target_normalizer),
        )

    def add_comparison(self, element: str, **points: Any) -> None:
        """Name the points for any of `same`, `close`, `different` and `missing`.

        `hold`, `excused` and `materials` are lists, as in a rule's JSON.
        """
        rule = self.rule
        place = Message("Comparison %(number)d", number=len(rule.comparisons) + 1)
        comparison = rule_json.load_comparison({"element": element, **points}, place)
        self._parts = replace(rule, comparisons=(*rule.comparisons, comparison))

    def get_matches(self, record: pymarc.Record | Record, max_matches: int = 10) -> list[Match]:
        """The catalogue records that reach the threshold and pass every check, best first."""
        from records.pymarc_bridge import from_pymarc

        reindexing.finish()
        engine = Engine(self.rule, keep=Keep(matches=max_matches, near_misses=0))
        [evidence] = engine.match([record if isinstance(record, Record) else from_pymarc(record)])
        return [Match(record_id=each.record_id, score=each.score) for each in evidence.matches]


def _simple(tag: str, subfields: str, offset: int, length: int, norm: str) -> ComponentSpecs:
    return [
        {"tag": tag, "subfields": subfields, "offset": offset, "length": length, "norms": [norm]}
    ]


class RuleRevision(models.Model):
    """A rule as one save left it."""

    matcher = models.ForeignKey(Matcher, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    dump = models.JSONField()
    person = models.CharField(max_length=150, blank=True)
    note = MessageField(blank=True)
    shipped = models.BooleanField(default=False, help_text="It came with Dovetail.")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=["matcher", "number"], name="rule_revision"),)

    def __str__(self) -> str:
        return f"{self.dump['code']} {self.number}"

    @property
    def rule(self) -> Rule:
        return rule_json.load(self.dump)


class Matchpoint(models.Model):
    matcher = models.ForeignKey(Matcher, models.CASCADE, related_name="matchpoints")
    index = models.CharField(max_length=100)
    score = models.PositiveIntegerField()
    keys_from = models.CharField(max_length=100, blank=True)

    class Meta:
        ordering = ("id",)
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.index} {self.score}"

    def value(self) -> values.Matchpoint:
        components = tuple(component.value() for component in self.components.all())
        return values.Matchpoint(self.index, self.score, components, self.keys_from)


class MatchCheck(models.Model):
    matcher = models.ForeignKey(Matcher, models.CASCADE, related_name="checks")
    pass_when_missing = models.BooleanField(default=False)

    class Meta:
        ordering = ("id",)
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.value())

    def value(self) -> values.Check:
        source, target = (
            tuple(each.value() for each in self.components.all() if each.side == side)
            for side in (Component.Side.SOURCE, Component.Side.TARGET)
        )
        return values.Check(source, target, self.pass_when_missing)


class Comparison(models.Model):
    matcher = models.ForeignKey(Matcher, models.CASCADE, related_name="comparisons")
    element = models.CharField(max_length=100)
    same = models.IntegerField()
    close = models.IntegerField()
    different = models.IntegerField()
    missing = models.IntegerField()
    hold = models.JSONField(default=list, blank=True)
    excused = models.JSONField(default=list, blank=True)
    materials = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ("id",)
        default_permissions = ()

    def __str__(self) -> str:
        return self.element

    @classmethod
    def of(cls, matcher: Matcher, value: values.Comparison) -> Comparison:
        points = {grade.value: points for grade, points in value.points.items()}
        lists = {name: sorted(getattr(value, name)) for name in ("hold", "excused", "materials")}
        return cls(matcher=matcher, element=value.element, **points, **lists)

    def value(self) -> values.Comparison:
        points = (self.same, self.close, self.different, self.missing)
        hold, excused = (frozenset(map(Grade, each)) for each in (self.hold, self.excused))
        materials = frozenset(map(Material, self.materials))
        return values.Comparison(self.element, *points, hold, excused, materials)


class Component(models.Model):
    """Part of a matchpoint's key, or of one side of a check."""

    class Side(models.TextChoices):
        SOURCE = "source"
        TARGET = "target"

    matchpoint = models.ForeignKey(Matchpoint, models.CASCADE, null=True, related_name="components")
    match_check = models.ForeignKey(
        MatchCheck, models.CASCADE, null=True, related_name="components"
    )
    side = models.CharField(max_length=6, choices=Side, default=Side.SOURCE)
    tag = models.CharField(max_length=20)
    subfields = models.CharField(max_length=80, blank=True)
    offset = models.IntegerField(default=0)
    length = models.IntegerField(default=0)
    norms = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ("id",)
        default_permissions = ()
        constraints = (
            models.CheckConstraint(
                condition=models.Q(matchpoint__isnull=True) ^ models.Q(match_check__isnull=True),
                name="component_has_one_owner",
            ),
        )

    def __str__(self) -> str:
        return str(self.value().selector)

    @classmethod
    def store(cls, components: Sequence[values.Component], **owner: Any) -> None:
        for component in components:
            selector = component.selector
            cls.objects.create(
                tag=selector.tag,
                subfields=selector.subfields,
                offset=selector.offset,
                length=selector.length,
                norms=list(component.norms),
                **owner,
            )

    def value(self) -> values.Component:
        selector = Selector(self.tag, self.subfields, self.offset, self.length)
        return values.Component(selector, tuple(self.norms))
