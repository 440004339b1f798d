from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _

from catalog.admin import ListOnlyAdmin
from catalog.models import Index
from core.ui.screens import needs, page, routes
from matching.models import Matcher
from matching.rules import shipped, wording
from matching.views import bench, editing, evaluation, history, transfer, upgrading


@needs("matching.view_matcher")
def rule_list(request: HttpRequest) -> HttpResponse:
    indexes = Index.objects.definitions()
    matchers = Matcher.objects.prefetch_related(*Matcher.PARTS)
    rules = [
        (each, wording.in_words(each.rule, indexes), shipped.new_version(each)) for each in matchers
    ]
    return page(request, "matching/list.html", _("Matching rules"), {"rules": rules})


@admin.register(Matcher)
class MatcherAdmin(ListOnlyAdmin):
    def get_urls(self) -> list[URLPattern]:
        return routes(
            "matching_matcher",
            ("", rule_list, "changelist"),
            ("add/", editing.add, "add"),
            ("import/", transfer.import_rules, "import"),
            ("export/", transfer.export_rules, "export"),
            ("editor/redraw/", editing.redraw, "redraw"),
            ("editor/words/", editing.words, "words"),
            ("bench/try/", bench.try_record, "try"),
            ("bench/find/", bench.find, "find"),
            ("<int:matcher_id>/", editing.change, "change"),
            ("<int:matcher_id>/delete/", editing.delete, "delete"),
            ("<int:matcher_id>/evaluate/", evaluation.evaluate, "evaluate"),
            ("<int:matcher_id>/evaluate/<int:job_id>/", evaluation.results, "evaluation"),
            ("<int:matcher_id>/evaluate/<int:job_id>/progress/", evaluation.progress, "progress"),
            ("<int:matcher_id>/evaluate/save/", evaluation.save_tuned, "save_tuned"),
            ("<int:matcher_id>/new-version/", upgrading.new_version, "new_version"),
            ("<int:matcher_id>/history/", history.history, "history"),
            ("<int:matcher_id>/history/<int:number>/restore/", history.restore, "restore"),
        )
