"""The editor for modification templates."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from django.views.decorators.clickjacking import xframe_options_sameorigin
from unfold.admin import ModelAdmin, StackedInline

from core.ui.screens import routes
from imports.admin.template_forms import INPUTS, StepForm, in_order
from imports.admin.template_preview import preview
from imports.admin.template_ready_steps import READY_STEPS
from imports.models import ModificationStep, ModificationTemplate


class StepInline(StackedInline):
    # Unfold's conditional_fields does not reach inlines, so templates.css hides unused inputs.
    model = ModificationStep
    form = StepForm
    fields = INPUTS
    ordering_field: Any = "position"
    extra = 0
    template_after: Any = "imports/templates/_ready_steps.html"
    ready_steps = READY_STEPS


@admin.register(ModificationTemplate)
@method_decorator(xframe_options_sameorigin, name="delete_view")  # a profile opens it in a frame
class ModificationTemplateAdmin(ModelAdmin):
    list_display = ("name", "description", "in_words")
    search_fields = ("name", "description")
    fieldsets = ((None, {"fields": ("name", "description"), "classes": ("dt-two-columns",)}),)
    inlines = (StepInline,)
    change_form_outer_after_template: Any = "imports/templates/_preview.html"

    class Media:
        css = {"all": ("dovetail/compact.css", "dovetail/previews.css", "dovetail/templates.css")}
        js = ("dovetail/specimens.js", "dovetail/templates.js")

    def get_queryset(self, request: HttpRequest) -> QuerySet[ModificationTemplate]:
        return ModificationTemplate.objects.prefetch_related("steps")

    @admin.display(description=_("steps"))
    def in_words(self, template: ModificationTemplate) -> str:
        return format_html_join("", "<div>{}. {}</div>", enumerate(template.steps.all(), 1))

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        formset.save()
        steps = [row.instance for row in in_order(formset.forms) if row.instance.pk]
        for position, step in enumerate(steps):
            step.position = position
        ModificationStep.objects.bulk_update(steps, ["position"])

    def get_urls(self) -> list[URLPattern]:
        own = routes(
            "imports_modificationtemplate",
            ("preview/", preview, "preview"),
            ("<int:template_id>/preview/", preview, "preview"),
        )
        return [*own, *super().get_urls()]
