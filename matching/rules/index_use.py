"""The indexes that stored rules depend on."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from catalog.indexing.index_use import Use
from matching.models import Matcher


def by_rules() -> Iterator[Use]:
    for matcher in Matcher.objects.prefetch_related(*Matcher.PARTS):
        user = _("rule %(code)s") % {"code": matcher.code}
        yield from (Use(user, matcher.record_type, name) for name in matcher.rule.index_names)
