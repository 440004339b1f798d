"""The screens for editing overlay sets."""

from hashlib import sha256
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from django.views.decorators.clickjacking import xframe_options_sameorigin
from django.views.decorators.http import require_POST
from unfold.admin import ModelAdmin, StackedInline

from core.ui.screens import routes
from imports.admin.overlay_forms import FieldRuleForm
from imports.admin.overlay_preview import preview
from imports.models import OverlayRule, OverlaySet
from records.merging.switches import SetSwitch
from records.merging.wording import in_words

SWITCHES = tuple(each.value for each in SetSwitch)
TREATMENTS = (
    _("Protect: our fields stay and none comes in."),
    _("Overwrite: the incoming fields take their place, even if there are none."),
    _("Add new: incoming fields come in only if our record lacks the tag."),
    _("Add and append: fields from both records are kept."),
    _("Protect from deletion: overwritten only if the incoming record has the tag."),
    _(
        "A rule with a condition comes first, then an exact tag, a pattern, and *. Among equals "
        "the later rule wins. Items and the Koha record number always stay."
    ),
)


def _lines(sentences: Any) -> str:
    return format_html_join("", "<div>{}</div>", ((sentence,) for sentence in sentences))


def _switches(on: frozenset[SetSwitch]) -> str:
    labels = {field.name: field.verbose_name for field in OverlaySet._meta.fields}
    return " ".join(f"{labels[name]}." for name in SWITCHES if name in on)


def _state(overlay_set: OverlaySet) -> str:
    """Changes with everything that the form can overwrite, and with the rows that it names."""
    rows = [rule.pk for rule in overlay_set.rules.all()]
    state = (overlay_set.name, overlay_set.is_default, overlay_set.version, rows)
    return sha256(repr(state).encode()).hexdigest()[:16]


class SetForm(forms.ModelForm):  # type: ignore[type-arg]
    based_on = forms.CharField(label="", required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["based_on"] = _state(self.instance)

    def clean(self) -> dict[str, Any] | None:
        if self.instance.pk and (based_on := self.cleaned_data.get("based_on")):
            stored = OverlaySet.objects.select_for_update().filter(pk=self.instance.pk).first()
            if stored is None or based_on != _state(stored):
                raise ValidationError(
                    _(
                        "Somebody has changed this set since you opened it, so nothing was saved. "
                        "Open it again and repeat your edit, or give yours another name and choose "
                        "Save as new."
                    )
                )
        return super().clean()


class RuleInline(StackedInline):
    model = OverlayRule
    form = FieldRuleForm
    extra = 0
    template = "imports/overlay_sets/_field_rules.html"
    treatments = TREATMENTS

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else len(OverlaySet.default_rules().rules)


@admin.register(OverlaySet)
@method_decorator(xframe_options_sameorigin, name="delete_view")  # a profile opens it in a frame
class OverlaySetAdmin(ModelAdmin):
    form = SetForm
    inlines = (RuleInline,)
    change_form_outer_before_template = "imports/overlay_sets/new_version.html"  # type: ignore[assignment]
    list_display = ("shown_name", "listed_summary", "is_default")
    change_form_outer_after_template: Any = "imports/overlay_sets/_preview.html"
    save_as = True

    class Media:
        css = {
            "all": ("dovetail/compact.css", "dovetail/previews.css", "dovetail/overlay_sets.css")
        }
        js = ("dovetail/compact.js", "dovetail/specimens.js", "dovetail/overlay_sets.js")

    def get_queryset(self, request: HttpRequest) -> QuerySet[OverlaySet]:
        sets: QuerySet[OverlaySet] = super().get_queryset(request)
        return sets.prefetch_related("rules")

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(require_POST(self.take_new_version))
        own = path("<int:pk>/new-version/", view, name="imports_overlayset_new_version")
        previews = routes(
            "imports_overlayset",
            ("preview/", preview, "preview"),
            ("<int:pk>/preview/", preview, "preview"),
        )
        return [own, *previews, *super().get_urls()]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        named = ["name", "description", "is_default"]
        if obj and self.has_change_permission(request, obj):
            named.append("based_on")
        return (
            (None, {"fields": named}),
            (_("Switches"), {"fields": SWITCHES, "classes": ("dt-two-columns",)}),
        )

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        switches = {each.value: True for each in OverlaySet.default_rules().safeguards}
        return {**switches, **super().get_changeform_initial_data(request)}

    def get_formset_kwargs(
        self, request: HttpRequest, obj: Any, inline: Any, prefix: str
    ) -> dict[str, Any]:
        kwargs: dict[str, Any] = super().get_formset_kwargs(request, obj, inline, prefix)
        # Not when the form comes back: a row that equals its initial values would not be saved.
        if obj.pk is None and request.method == "GET":
            rows = (OverlayRule.of(obj, rule) for rule in OverlaySet.default_rules().rules)
            kwargs["initial"] = [model_to_dict(row, exclude=("id", "overlay_set")) for row in rows]
        return kwargs

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if "_saveasnew" in request.POST and obj.is_default:
            obj.is_default = False
            messages.info(request, _("The copy is not the default. To make it so, tick Default."))
        super().save_model(request, obj, form, change)

    @transaction.atomic
    def take_new_version(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not (self.has_change_permission(request) and self.has_add_permission(request)):
            raise PermissionDenied
        overlay_set = get_object_or_404(OverlaySet.objects.select_for_update(), pk=pk)
        if shipped := overlay_set.new_version:
            copy = overlay_set.copy(_("%(name)s (our edit)") % {"name": overlay_set.name})
            overlay_set.take(shipped)
            self.log_change(request, overlay_set, str(_("Took the new shipped version")))
            done = _("The set is now the shipped version. Yours is kept as “%(name)s”.")
            messages.success(request, done % {"name": copy.name})
        return redirect("admin:imports_overlayset_change", pk)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if (held := context.get("original")) and (shipped := held.new_version):
            context["new_version"] = in_words(shipped.rules)
            context["new_switches"] = _switches(shipped.rules.safeguards)
        response: HttpResponse = super().render_change_form(request, context, *args, **kwargs)
        return response

    @admin.display(description=_("name"), ordering="name")
    def shown_name(self, overlay_set: OverlaySet) -> str:
        return str(overlay_set)

    @admin.display(description=_("What it does"))
    def listed_summary(self, overlay_set: OverlaySet) -> str:
        rules = overlay_set.value()
        news = [_("A new shipped version is waiting.")] if overlay_set.new_version else []
        return _lines([*news, *filter(None, [_switches(rules.safeguards)]), *in_words(rules)])
