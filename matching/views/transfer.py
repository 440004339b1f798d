"""Rules in and out of the browser, as files."""

from django import forms
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from core.ui import screens
from matching.models import Matcher
from matching.rules import rule_files
from matching.rules.rule import RuleError


class ImportForm(screens.Form):
    file = forms.FileField(
        label=_("Rule file"),
        help_text=_("Rules as JSON, or Koha's as an SQL dump or YAML. It may be gzipped."),
        error_messages={"empty": _("The file is empty. Export or dump the rules again.")},
    )


@screens.needs("matching.add_matcher")
@screens.needs("matching.change_matcher")
def import_rules(request: HttpRequest) -> HttpResponse:
    crumbs = [(_("Matching rules"), reverse("admin:matching_matcher_changelist"))]
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        upload = form.cleaned_data["file"]
        try:
            report = rule_files.import_file(upload.file, upload.name, request.user.get_username())
        except RuleError as error:
            form.add_error("file", f"{error} {_('No rule was imported.')}")
        else:
            context = {"report": report, "name": upload.name}
            return screens.page(
                request, "matching/imported.html", _("Import result"), context, crumbs
            )
    return screens.page(request, "matching/import.html", _("Import rules"), {"form": form}, crumbs)


def export_rules(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perm("matching.change_matcher"):
        screens.require(request, "matching.view_matcher")
    matchers = Matcher.objects.prefetch_related(*Matcher.PARTS)
    try:
        ids = {int(each) for each in request.GET.getlist("id")}
    except ValueError:
        raise BadRequest("A rule's id is a number.") from None
    chosen = [each for each in matchers if not ids or each.pk in ids]
    if len(chosen) < len(ids):
        raise Http404("A chosen rule no longer exists.")
    name = slugify(chosen[0].code) if len(chosen) == 1 else ""
    return HttpResponse(
        rule_files.export(chosen),
        content_type="application/json",
        headers={
            "Content-Disposition": content_disposition_header(True, f"{name or 'rules'}.json")
        },
    )
