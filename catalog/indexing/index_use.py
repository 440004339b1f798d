"""What depends on an index. The apps that use indexes by name register themselves here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.registry import Registry
from records.record import RecordType


class Named(Protocol):
    """An index, as far as its users know it."""

    name: str
    record_type: str

    @property
    def names(self) -> list[str]: ...


class IndexInUse(ValidationError):
    """A change would leave something without its index."""


@dataclass(frozen=True, slots=True)
class Use:
    """`user` is a phrase such as "rule ISBN"; `name` is the index as that user spells it."""

    user: str
    record_type: str
    name: str

    @property
    def plain_name(self) -> str:
        return self.name.partition(",")[0].strip().casefold()


_OWN = (
    "barcode",
    "description",
    "keyword",
    "title",
    "handle",
    "sdr",
    "oclc",
    "lccn",
    "isbn",
    "issn",
)


def _own_uses() -> Iterable[Use]:
    return [Use(_("Dovetail itself"), RecordType.BIBLIO, name) for name in _OWN]


USERS: Registry[Callable[[], Iterable[Use]]] = Registry()
USERS.register("Dovetail", _own_uses)


def users(index: Named, names: Iterable[str] | None = None) -> list[str]:
    """Whatever calls the index by one of these names; by default, by any of its names."""
    wanted = set(index.names if names is None else names)
    found = (
        use.user
        for finder in (USERS.values() if wanted else ())
        for use in finder()
        if use.record_type == index.record_type and use.plain_name in wanted
    )
    return list(dict.fromkeys(found))


def check_change(stored: Named, changed: Named) -> None:
    """Refuse a new name, a new record type or a lost alias that something would miss."""
    errors = {}
    if changed.name != stored.name and (found := users(stored)):
        errors["name"] = _refusal(_("The index cannot be renamed."), found)
    if changed.record_type != stored.record_type and (found := users(stored)):
        errors["record_type"] = _refusal(_("The record type cannot change."), found)
    for alias in stored.names[1:]:
        if alias not in changed.names and (found := users(stored, [alias])):
            errors["aliases"] = _refusal(_("“%(name)s” must stay.") % {"name": alias}, found)
    if errors:
        raise IndexInUse(errors)


def check_deletion(index: Named) -> None:
    if found := users(index):
        what = _("The index “%(name)s” cannot be deleted.") % {"name": index.name}
        raise IndexInUse(_refusal(what, found))


def _refusal(what: str, found: list[str]) -> str:
    message = _("%(what)s It is used by %(users)s.") % {"what": what, "users": ", ".join(found)}
    if any(use.user in found for use in _own_uses()):
        return message
    remedy = _("First change each rule, and finish, delete or match again each batch.")
    return f"{message} {remedy}"
