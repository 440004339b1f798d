from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy

from records.translation import Labelled

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


def choices_of(options: type[Labelled]) -> list[tuple[str, StrOrPromise]]:
    """The options as a model or form field takes them."""
    return [(member.value, gettext_lazy(member.message)) for member in options]
