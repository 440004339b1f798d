"""The indexes that stored rules depend on."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from catalog.index_use import Use
from matching.models import Matchpoint


def by_rules() -> Iterator[Use]:
    points = Matchpoint.objects.order_by("matcher__code")
    for code, record_type, name in points.values_list(
        "matcher__code", "matcher__record_type", "index"
    ):
        yield Use(_("rule %(code)s") % {"code": code}, record_type, name)
