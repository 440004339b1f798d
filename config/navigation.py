"""The sidebar. People see only the pages that they may open."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


@dataclass(frozen=True, slots=True)
class Page:
    title: StrOrPromise
    icon: str
    view: str
    permission: str | None = None
    namespace: str = "admin:"


SECTIONS: dict[StrOrPromise, tuple[Page, ...]] = {
    "": (
        Page(_("Home"), "home", "index"),
        Page(_("Upload a file"), "upload_file", "imports_batch_add", "imports.add_batch"),
        Page(_("Batches"), "inventory_2", "imports_batch_changelist", "imports.view_batch"),
        Page(
            _("Catalogue"),
            "menu_book",
            "catalog_catalogrecord_changelist",
            "catalog.view_catalogrecord",
        ),
        Page(_("Check a list"), "checklist", "lookup_list", "catalog.view_catalogrecord", ""),
        Page(_("Duplicates"), "join", "imports_batch_duplicates", "imports.view_batch"),
    ),
    _("Vendors"): (
        Page(_("Feeds"), "rss_feed", "feeds_feed_changelist", "feeds.view_feed"),
        Page(
            _("Collections"),
            "collections_bookmark",
            "feeds_collection_changelist",
            "feeds.view_collection",
        ),
    ),
    _("Library system"): (
        Page(_("What waits to go back"), "outbox", "ils_waiting", "ils.view_download"),
        Page(_("Refresh"), "sync", "ils_refresh", "imports.load_catalog"),
        Page(_("Record numbers"), "tag", "ils_system", "ils.view_download"),
        Page(_("Connection"), "cable", "ils_connection_changelist", "ils.change_connection"),
    ),
    _("Matching"): (
        Page(_("Matching rules"), "rule", "matching_matcher_changelist", "matching.view_matcher"),
        Page(_("Indexes"), "key", "catalog_index_changelist", "catalog.view_index"),
        Page(_("Stop words"), "block", "catalog_stopword_changelist", "catalog.view_stopword"),
        Page(
            _("Lookup scores"), "tune", "catalog_lookupscore_changelist", "catalog.view_lookupscore"
        ),
    ),
    _("Importing"): (
        Page(_("Profiles"), "bookmark", "imports_profile_changelist", "imports.view_profile"),
        Page(
            _("Overlay sets"), "layers", "imports_overlayset_changelist", "imports.view_overlayset"
        ),
        Page(
            _("Modification templates"),
            "edit_note",
            "imports_modificationtemplate_changelist",
            "imports.view_modificationtemplate",
        ),
    ),
    _("People"): (
        Page(_("Users"), "person", "auth_user_changelist", "auth.view_user"),
        Page(_("Groups"), "group", "auth_group_changelist", "auth.view_group"),
        Page(_("API tokens"), "vpn_key", "api_token_changelist", "api.view_token"),
    ),
}


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    """The sections in the shape Unfold reads."""
    links = {}
    for pages in SECTIONS.values():
        for page in pages:
            if page.permission is None or request.user.has_perm(page.permission):
                try:
                    links[page] = reverse(page.namespace + page.view)
                except NoReverseMatch:
                    continue
    # Addresses nest (Home holds all, Batches holds Upload), so the longest one is the current page.
    current = max(filter(request.path.startswith, links.values()), key=len, default=None)
    if current == reverse("admin:index") != request.path:
        current = None

    sections = []
    for title, pages in SECTIONS.items():
        items = [
            {"title": page.title, "icon": page.icon, "link": link, "active": link == current}
            for page in pages
            if (link := links.get(page))
        ]
        if items:
            sections.append({"title": title, "separator": bool(title), "items": items})
    return sections
