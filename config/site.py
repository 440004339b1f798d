"""The admin site, and who may come in."""

from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from unfold.forms import AuthenticationForm
from unfold.sites import UnfoldAdminSite

from config.navigation import SECTIONS

# No screen uses these, and `view_on_site` would tell anybody signed in which objects exist.
UNUSED_ROUTES = ("search", "autocomplete", "view_on_site")


def may_enter(user: AbstractBaseUser | AnonymousUser) -> bool:
    """Holding any permission is enough, so a role needs no separate staff flag."""
    return (
        isinstance(user, User)
        and user.is_active
        and (user.is_superuser or user.is_staff or bool(user.get_all_permissions()))
    )


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or password is wrong. Both are case-sensitive."),
    }

    def confirm_login_allowed(self, user: AbstractBaseUser) -> None:
        if not may_enter(user):
            raise ValidationError(
                _("Your account has no role yet. Ask an administrator to add it to a group."),
                code="no_role",
            )


class DovetailSite(UnfoldAdminSite):
    index_title = _("Home")
    # The catch-all would answer every unknown address, an API's too, with the sign-in page.
    final_catch_all_view = False

    def has_permission(self, request: HttpRequest) -> bool:
        return may_enter(request.user)

    def get_urls(self) -> list[Any]:
        routes = super().get_urls()
        return [each for each in routes if getattr(each, "name", None) not in UNUSED_ROUTES]

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        """Breadcrumbs link here. It leads to the app's first list that the person may open."""
        for pages in SECTIONS.values():
            for page in pages:
                is_list = page.view.startswith(f"{app_label}_") and page.view.endswith("changelist")
                if is_list and request.user.has_perm(page.permission or ""):
                    return redirect(reverse(page.namespace + page.view))
        return redirect("admin:index")
