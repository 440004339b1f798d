"""Users and groups."""

from typing import Any

from axes.utils import reset
from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.admin import ModelAdmin
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from config.accounts.roles import ROLES

ROLES_HELP = _(
    "Staff upload files and look. Librarians also edit rules, review, import and undo. "
    "Administrators also manage users. Someone in no group cannot sign in."
)

admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User], ModelAdmin):  # type: ignore[misc]
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    add_fieldsets: Any = ((None, {"fields": ("username", "password1", "password2", "groups")}),)
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        (_("Access"), {"fields": ("is_active", "groups", "is_superuser", "last_login")}),
    )
    readonly_fields = ("last_login",)
    filter_horizontal = ()
    list_display = ("username", "first_name", "last_name", "roles", "is_active", "last_login")
    list_filter = ("groups", "is_active")
    actions = ("unlock",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return forms.ModelMultipleChoiceField(
            Group.objects.order_by("pk"),
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
            required=False,
            label=_("Groups"),
            help_text=ROLES_HELP,
        )

    @admin.display(description=_("Groups"))
    def roles(self, user: User) -> str:
        return ", ".join(sorted(group.name for group in user.groups.all()))

    @admin.action(description=_("Unlock after failed sign-ins"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            reset(username=user.username)
        message = ngettext("Unlocked %d user.", "Unlocked %d users.", len(users))
        self.message_user(request, message % len(users))


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):  # type: ignore[misc]
    """The three roles are read-only here, since the next start would undo an edit."""

    filter_horizontal = ()

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:  # type: ignore[override]
        return forms.ModelMultipleChoiceField(
            Permission.objects.filter(
                content_type__app_label__in=("api", "auth", "catalog", "imports", "matching")
            ).select_related("content_type"),
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
            required=False,
            label=_("Permissions"),
        )

    def has_change_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        return not (obj and obj.name in ROLES) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        return not (obj and obj.name in ROLES) and super().has_delete_permission(request, obj)
