"""What the custom admin screens have in common."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Layout
from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path

View = Callable[..., Any]
Crumb = tuple[object, str]
"""A title and its address."""


def needs(permission: str) -> Callable[[View], View]:
    """Refuse the view to anybody without this permission."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            require(request, permission)
            return view(request, *args, **kwargs)

        return guarded

    return guard


def require(request: HttpRequest, permission: str) -> None:
    if not request.user.has_perm(permission):
        raise PermissionDenied


def routes(prefix: str, *table: tuple[str, View, str]) -> list[URLPattern]:
    """Admin URLs from rows of pattern, view and name."""
    return [
        path(pattern, admin.site.admin_view(view), name=f"{prefix}_{name}")
        for pattern, view, name in table
    ]


def page(
    request: HttpRequest,
    template: str,
    title: object,
    context: dict[str, Any],
    crumbs: Sequence[Crumb] = (),
    status: int = 200,
) -> HttpResponse:
    chrome = {**admin.site.each_context(request), "title": title, "crumbs": crumbs}
    return render(request, template, chrome | context, status=status)


def helper(*layout: Any) -> FormHelper:
    """A crispy helper for fields inside a template's own form element."""
    made = FormHelper()
    made.form_tag = False
    made.disable_csrf = True
    if layout:
        made.layout = Layout(*layout)
    return made


class Form(forms.Form):
    """A form that `{% crispy form %}` draws inside the template's own form element."""

    helper = helper()
