"""The demo: a small catalogue, with a vendor's file and a collection's second month waiting."""

from django.contrib.auth.models import User

from config.demo import ebooks
from config.demo.books import catalog_file, vendor_file
from imports import jobs
from imports.intake import receiving
from imports.models import Batch, ImportSettings
from matching.models import Matcher

_TITLE = {"components": [{"tag": "245", "subfields": "a", "norms": ["NACO"]}]}
_RULE = {
    "code": "ISBN-TITLE",
    "description": "ISBN, confirmed by title",
    "record_type": "biblio",
    "threshold": 1000,
    "matchpoints": [
        {"index": "isbn", "score": 1000, "components": [{"tag": "020", "subfields": "a"}]}
    ],
    "matchchecks": [{"source_matchpoint": _TITLE, "target_matchpoint": _TITLE}],
}


def install(user: User) -> None:
    """Load and stage the demo's files, unless something has been imported already."""
    if not Batch.objects.exists():
        install_catalogue(user)
        install_collection(user)


def install_catalogue(user: User) -> None:
    jobs.run(receiving.receive_catalog(catalog_file(), "town-library-catalogue.mrc", user=user))
    settings = ImportSettings(rule=_rule())
    jobs.run(receiving.receive(vendor_file(), "quayside-books-weekly.mrc", settings, user=user))


def install_collection(user: User) -> None:
    monthly = ImportSettings(rule=_rule(), collection=ebooks.NAME, complete=True)
    first = jobs.run(receiving.receive(ebooks.first_month(), "lantern-01.mrc", monthly, user=user))
    jobs.run(jobs.approve(first.own_batch, user.get_username()))
    jobs.run(receiving.receive(ebooks.second_month(), "lantern-02.mrc", monthly, user=user))


def _rule() -> Matcher:
    rule = Matcher.objects.filter(code__iexact=_RULE["code"]).first()
    if rule is None:
        rule = Matcher.from_dump(_RULE)
        rule.store()
    return rule
