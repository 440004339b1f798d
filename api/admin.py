"""People make and revoke their own tokens. Whoever manages users sees and revokes everybody's."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.admin import ModelAdmin

from api.models import MOST_DAYS, Token
from core.ui.screens import Form, page, require


class TokenForm(Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=100,
        help_text=_("What will use it, such as “Nightly e-book load”."),
    )
    days = forms.IntegerField(
        label=_("Days until it expires"),
        required=False,
        min_value=1,
        max_value=MOST_DAYS,
        help_text=_("Leave it empty for a token that lasts until it is revoked."),
    )
    read_only = forms.BooleanField(
        label=_("Read-only: it can look, and change nothing"), required=False
    )


@admin.register(Token)
class TokenAdmin(ModelAdmin):
    list_display = (
        "name",
        "user",
        "read_only",
        "created_at",
        "expires_at",
        "last_used",
        "standing",
    )
    list_display_links = None
    show_add_link = False  # the text above the list has the button
    list_before_template = "api/_about_tokens.html"  # type: ignore[assignment]
    fields = ("name", "user")
    actions = ("revoke",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        tokens = Token.objects.select_related("user")
        if request.user.has_perm("auth.change_user"):
            return tokens
        return tokens.filter(user=cast("User", request.user))

    def has_change_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        """A revoked token stays listed. Tokens go only when their user is deleted."""
        match = request.resolver_match
        return bool(match and (match.url_name or "").startswith("auth_user_"))

    def has_revoke_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("api.change_token")

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        """The secret is in this one response: a message would leave it in a cookie."""
        require(request, "api.add_token")
        form = TokenForm(request.POST if request.method == "POST" else None)
        context: dict[str, Any] = {"form": form}
        if form.is_valid():
            token, secret = Token.issue(cast("User", request.user), **form.cleaned_data)
            context |= {"token": token, "secret": secret}
        crumbs = [(_("API tokens"), reverse("admin:api_token_changelist"))]
        return page(request, "api/new_token.html", _("New token"), context, crumbs)

    @admin.display(description=_("State"))
    def standing(self, token: Token) -> str:
        if token.revoked_at:
            return str(_("Revoked"))
        if token.expired:
            return str(_("Expired"))
        return str(_("Valid") if token.user.is_active else _("User inactive"))

    @admin.action(description=_("Revoke (cannot be undone)"), permissions=["revoke"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        count = tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
        message = ngettext("Revoked %d token.", "Revoked %d tokens.", count)
        self.message_user(request, message % count)
