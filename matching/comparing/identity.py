"""What identifies a match: the first of the two conditions for being sure of it."""

from __future__ import annotations

from django.utils.translation import gettext_lazy as _

from matching.comparing import names, titles
from matching.comparing.grade import CLOSE, SAME


def later_version(a, b):
    return False


def same_title(a, b):
    return titles.title(a, b) in (SAME, CLOSE)


def corroboration(a, b, grounds, *, shares_number, common):
    if same_title(a, b) and names.author(a, b) in (SAME, CLOSE):
        return str(_("title and name"))
    return ""
