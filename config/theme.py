"""How Unfold dresses the site."""

from typing import Any

from django.http import HttpRequest
from django.templatetags.static import static


def _stylesheet(request: HttpRequest) -> str:
    return static("dovetail/dovetail.css")


def _diff_stylesheet(request: HttpRequest) -> str:
    return static("dovetail/diff.css")


def _session_script(request: HttpRequest) -> str:
    return static("dovetail/session.js")


def _stock_stylesheet(request: HttpRequest) -> str:
    return static("dovetail/stock.css")


def _icon(request: HttpRequest) -> str:
    return static("dovetail/icon.svg")


UNFOLD: dict[str, Any] = {
    "SITE_TITLE": "Dovetail",
    "SITE_HEADER": "Dovetail",
    "SITE_URL": None,
    "SITE_ICON": _icon,
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": _icon}],
    "SHOW_VIEW_ON_SITE": False,
    "STYLES": [_stylesheet, _stock_stylesheet, _diff_stylesheet],
    "SCRIPTS": [_session_script],
    "DASHBOARD_CALLBACK": "imports.views.dashboard.context",
    "LOGIN": {"form": "config.site.SignInForm"},
    "SIDEBAR": {"navigation": "config.navigation.sidebar"},
    "COLORS": {
        # Unfold sets 600 against white and 500 against its dark background; both pass WCAG AA.
        "primary": {
            "50": "#effafb",
            "100": "#d3f1f4",
            "200": "#a9e2ea",
            "300": "#74cddb",
            "400": "#45b8cc",
            "500": "#22a3bb",
            "600": "#0b6b80",
            "700": "#0d5869",
            "800": "#104856",
            "900": "#113c48",
            "950": "#072630",
        },
    },
}
