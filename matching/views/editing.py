"""Creating, copying, editing and deleting a rule."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db.models import ProtectedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import Index
from core.ui.screens import Crumb, needs, page, require
from matching.models import Matcher, RuleConflict
from matching.rules import shipped, wording
from matching.rules.rule import Rule, RuleError
from matching.views.editor import draft, grouping
from matching.views.editor.forms.rule import RuleForm
from records.record import Flavour
from records.tags import labelled_tags


def crumbs(matcher: Matcher | None = None) -> list[Crumb]:
    trail: list[Crumb] = [(_("Matching rules"), reverse("admin:matching_matcher_changelist"))]
    return [*trail, (matcher, matcher.get_absolute_url())] if matcher else trail


def posted_form(request: HttpRequest) -> RuleForm:
    return RuleForm(draft.from_post(request.POST), Index.objects.definitions())


@needs("matching.add_matcher")
def add(request: HttpRequest) -> HttpResponse:
    """A new rule, blank or (with `?copy=id`) a copy of another."""
    number = request.GET.get("copy", "")
    original = Matcher.fetch(int(number)) if number.isdecimal() else None
    start = replace(original.rule, code=f"{original.code[:35]}-COPY") if original else None
    return _edit(request, Matcher(), start)


@needs("matching.view_matcher")
def change(request: HttpRequest, matcher_id: int) -> HttpResponse:
    matcher = Matcher.fetch(matcher_id)
    if matcher is None and request.method == "POST":
        require(request, "matching.add_matcher")
        messages.error(request, _("Somebody has deleted this rule. Save to make it anew."))
        return _page(request, Matcher(), posted_form(request), saving=True)
    matcher = matcher or get_object_or_404(Matcher, pk=matcher_id)
    return _edit(request, matcher, matcher.rule)


def _edit(request: HttpRequest, matcher: Matcher, start: Rule | None) -> HttpResponse:
    indexes = Index.objects.definitions()
    if request.method != "POST":
        typed = draft.from_rule(start or Rule(), indexes) | {"revision": matcher.revision}
        if start is None:
            draft.edit(typed, "add:matchpoints", indexes)
        return _page(request, matcher, RuleForm(typed, indexes), saving=False)
    require(request, "matching.change_matcher" if matcher.pk else "matching.add_matcher")
    form = posted_form(request)
    theirs = None
    if form.finished:
        try:
            saved = (Matcher.fetch(matcher.pk) or Matcher()).become(form.value())
            before = saved.revision
            saved.store(request.user.get_username(), based_on=form.cleaned_data["revision"] or 0)
        except RuleConflict as conflict:
            theirs = conflict.theirs
            # Having been told, they may save over it; the other revision stays in the history.
            form = RuleForm(form.draft | {"revision": theirs.number}, indexes)
        except RuleError as error:
            form.add_error("code", str(error))
        else:
            names = {"code": saved.code, "number": saved.revision}
            if saved.revision == before:
                unchanged = _("Nothing has changed, so %(code)s stays at revision %(number)d.")
                messages.info(request, unchanged % names)
            else:
                messages.success(request, _("Saved %(code)s as revision %(number)d.") % names)
            return redirect(saved)
    return _page(request, matcher, form, saving=True, theirs=theirs)


def _page(
    request: HttpRequest, matcher: Matcher, form: RuleForm, *, saving: bool, **more: Any
) -> HttpResponse:
    permission = "matching.change_matcher" if matcher.pk else "matching.add_matcher"
    context = _editor(form, complain=saving) | more
    context |= {"matcher": matcher, "may_save": request.user.has_perm(permission)}
    context["new_version"] = shipped.new_version(matcher) if matcher.pk else None
    return page(request, "matching/editor.html", matcher.code or _("New rule"), context, crumbs())


def _editor(form: RuleForm, *, complain: bool) -> dict[str, Any]:
    context = _in_words(form) | {
        **grouping.tables(form),
        "form": form,
        "faulty": complain and not form.finished,
        "tags": labelled_tags(Flavour.MARC21, form.applies_to),
    }
    if not complain:
        form.keep_quiet()
    return context


def _in_words(form: RuleForm) -> dict[str, Any]:
    rule = form.value()
    return {
        "summary": wording.summary(rule, form.indexes),
        "warnings": wording.warnings(rule, form.indexes)
        if rule.matchpoints or rule.checks or rule.comparisons
        else [],
        "unfinished": form.unfinished,
    }


@require_POST
@needs("matching.view_matcher")
def redraw(request: HttpRequest) -> HttpResponse:
    """The editor after adding, removing or moving an entry. Nothing is stored."""
    indexes = Index.objects.definitions()
    typed = draft.from_post(request.POST)
    focus = draft.edit(typed, request.POST.get("edit", ""), indexes)
    context = _editor(RuleForm(typed, indexes), complain=False)
    return render(request, "matching/editor/_rule.html", context | {"focus": focus})


@require_POST
@needs("matching.view_matcher")
def words(request: HttpRequest) -> HttpResponse:
    return render(request, "matching/editor/_reworded.html", _in_words(posted_form(request)))


@needs("matching.delete_matcher")
def delete(request: HttpRequest, matcher_id: int) -> HttpResponse:
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    if request.method == "POST":
        try:
            matcher.delete()
        except ProtectedError as error:
            users = ", ".join(map(str, error.protected_objects))
            messages.error(request, _("These still use the rule: %s. Change them first.") % users)
            return redirect(matcher)
        messages.success(request, _("Deleted %s.") % matcher.code)
        return redirect("admin:matching_matcher_changelist")
    return page(request, "matching/delete.html", _("Delete"), {"matcher": matcher}, crumbs(matcher))
