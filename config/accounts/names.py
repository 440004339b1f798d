"""Roles and permissions are stored in English, and shown in the reader's language."""

from django.contrib.auth.models import Group, Permission

from config.accounts import roles
from records.messages import Message, context_message

_ROLES = {
    roles.STAFF: context_message("role", "Staff"),
    roles.LIBRARIANS: context_message("role", "Librarians"),
    roles.ADMINISTRATORS: context_message("role", "Administrators"),
}
_UNNAMED = {
    "connection": Message("connection"),
    "download": context_message("noun", "download"),
}
_OWN_PERMISSIONS = {
    "choose_system": Message("Can say where the library system keeps its numbers"),
    "commit_batch": Message("Can import a batch"),
    "load_catalog": Message("Can load records unmatched"),
    "revert_batch": Message("Can undo a batch"),
    "review_batch": Message("Can decide on staged records"),
    "send_system": Message("Can send to the library system"),
    "set_feed_source": Message("Can set a feed's address, secret and host key"),
    "sync_system": Message("Can sync from the library system"),
}


def of_group(group: Group) -> str:
    return str(_ROLES.get(group.name, group.name))


def of_permission(permission: Permission) -> str:
    model = _UNNAMED.get(permission.content_type.model) or permission.content_type.name
    usual = {
        "add": Message("Can add: %(what)s", what=model),
        "change": Message("Can change: %(what)s", what=model),
        "delete": Message("Can delete: %(what)s", what=model),
        "view": Message("Can view: %(what)s", what=model),
    }
    action = permission.codename.removesuffix(f"_{permission.content_type.model}")
    return str(_OWN_PERMISSIONS.get(permission.codename) or usual.get(action) or permission.name)
