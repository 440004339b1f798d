"""The three roles. Each is a group, kept equal to this table."""

from fnmatch import fnmatchcase
from typing import Any

from django.apps import AppConfig, apps
from django.contrib.auth.models import Group, Permission
from django.db import DEFAULT_DB_ALIAS

STAFF = "Staff"
LIBRARIANS = "Librarians"
ADMINISTRATORS = "Administrators"

_STAFF_MAY = (
    "catalog.view_*",
    "matching.view_*",
    "imports.view_*",
    "imports.add_batch",
    "feeds.view_*",
    "ils.view_download",
    "api.*_token",
)
_LIBRARIANS_MAY = (
    *_STAFF_MAY,
    "matching.*",
    "catalog.*_index",
    "catalog.*_stopword",
    "catalog.change_lookupscore",
    "catalog.change_catalogrecord",
    "imports.*_profile",
    "imports.*_overlay*",
    "imports.*_modification*",
    "imports.change_batch",
    "imports.delete_batch",
    "imports.review_batch",
    "imports.commit_batch",
    "imports.revert_batch",
    "imports.load_catalog",
    "feeds.*_collection",
    "feeds.add_feed",
    "feeds.change_feed",
    "ils.change_download",
    "ils.sync_system",
    "ils.send_system",
)

# Patterns over "app_label.codename".
ROLES = {STAFF: _STAFF_MAY, LIBRARIANS: _LIBRARIANS_MAY, ADMINISTRATORS: ("*",)}


def sync(using: str = DEFAULT_DB_ALIAS) -> None:
    """Create the groups and give each exactly the permissions of its role."""
    permissions = Permission.objects.using(using).values_list(
        "pk", "content_type__app_label", "codename"
    )
    for name, patterns in ROLES.items():
        group, _ = Group.objects.using(using).get_or_create(name=name)
        group.permissions.set(
            pk
            for pk, app, codename in permissions
            if any(fnmatchcase(f"{app}.{codename}", pattern) for pattern in patterns)
        )


def sync_after_migrate(sender: AppConfig, using: str, **kwargs: Any) -> None:
    # Django creates permissions app by app, so all of them exist only after the last.
    if sender is not [app for app in apps.get_app_configs() if app.models_module][-1]:
        return
    try:
        kwargs.get("apps", apps).get_model("auth", "Group")
    except LookupError:  # a partial migration that leaves auth out
        return
    sync(using)
