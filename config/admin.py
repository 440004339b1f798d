"""Users and groups."""

from typing import Any

from axes.utils import reset
from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.admin import ModelAdmin
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from config.accounts import names
from config.accounts.roles import ROLES
from records.messages import english

ROLES_HELP = _(
    "Staff upload files and look. Librarians also edit rules, review, import and undo. "
    "Administrators also manage users. Someone in no group cannot sign in."
)

admin.site.unregister([User, Group])


class GroupsField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Group) -> str:
        return names.of_group(obj)


class PermissionsField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Permission) -> str:
        return names.of_permission(obj)


class GroupFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return [(group.pk, names.of_group(group)) for group in Group.objects.order_by("pk")]


class WithoutMemberships:
    """Before a deletion, Django lists the rows that link users, groups and permissions."""

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, *rest = super().get_deleted_objects(objs, request)  # type: ignore[misc]
        links = [each.through._meta for each in (User.groups, Group.permissions)]
        plurals = {each.verbose_name_plural for each in links}
        marks = [f"{each.object_name} object" for each in links]

        def without(items: list[Any]) -> list[Any]:
            kept = (without(each) if isinstance(each, list) else each for each in items)
            return [each for each in kept if each and not any(mark in each for mark in marks)]

        return without(deleted), {k: n for k, n in counts.items() if k not in plurals}, *rest


@admin.register(User)
class UserAdmin(WithoutMemberships, auth_admin.UserAdmin[User], ModelAdmin):
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    add_fieldsets: Any = ((None, {"fields": ("username", "password1", "password2", "groups")}),)
    fieldsets = (
        (None, {"fields": ("username", "new_password", "first_name", "last_name", "email")}),
        (_("Access"), {"fields": ("is_active", "groups", "is_superuser", "last_login")}),
    )
    readonly_fields = ("new_password", "last_login")
    filter_horizontal = ()
    list_display = ("username", "first_name", "last_name", "roles", "is_active", "last_login")
    list_filter = (("groups", GroupFilter), "is_active")
    actions = ("unlock",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return GroupsField(
            Group.objects.order_by("pk"),
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
            required=False,
            label=_("Groups"),
            help_text=ROLES_HELP,
        )

    @admin.display(description=_("Password"))
    def new_password(self, user: User) -> str:
        """In place of the stored hash, which tells an administrator nothing."""
        return format_html(
            '<a class="dt-link" href="{}">{}</a>',
            reverse("admin:auth_user_password_change", args=[user.pk]),
            _("Set a new password"),
        )

    @admin.display(description=_("Groups"))
    def roles(self, user: User) -> str:
        return ", ".join(sorted(map(names.of_group, user.groups.all())))

    @admin.action(description=_("Unlock after failed sign-ins"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            reset(username=user.username)
        message = ngettext("Unlocked %d user.", "Unlocked %d users.", len(users))
        self.message_user(request, message % len(users))


@admin.register(Group)
class GroupAdmin(WithoutMemberships, auth_admin.GroupAdmin, ModelAdmin):
    """The three roles are read-only here, since the next start would undo an edit."""

    filter_horizontal = ()
    list_display = ("shown_name",)

    @admin.display(description=_("name"), ordering="name")
    def shown_name(self, group: Group) -> str:
        return names.of_group(group)

    @admin.display(description=_("Permissions"))
    def granted(self, group: Group) -> str:
        held = group.permissions.select_related("content_type")
        return format_html_join("", "<div>{}</div>", ([names.of_permission(p)] for p in held))

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        """Headings show `str(group)`, so a role gets a name that is translated when shown."""
        if group := super().get_object(request, object_id, from_field):
            group.name = names.of_group(group)
        return group

    def get_fields(self, request: HttpRequest, obj: Group | None = None) -> Any:
        editable = obj is None or self.has_change_permission(request, obj)
        return ("name", "permissions") if editable else ("shown_name", "granted")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:  # type: ignore[override]
        return PermissionsField(
            Permission.objects.filter(
                content_type__app_label__in=(
                    "api",
                    "auth",
                    "catalog",
                    "feeds",
                    "ils",
                    "imports",
                    "matching",
                )
            ).select_related("content_type"),
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
            required=False,
            label=_("Permissions"),
        )

    def has_change_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        return not (obj and english(obj.name) in ROLES) and super().has_change_permission(
            request, obj
        )

    def has_delete_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        return not (obj and english(obj.name) in ROLES) and super().has_delete_permission(
            request, obj
        )
