"""What a withdrawn title takes with it."""

from feeds.collections.keys import has_oclc_number
from records.items.fields import has_items
from records.merging.claims import Claims, described, fingerprints
from records.merging.engine import merge
from records.record import Record
from records.roles import ROLES
from records.system.numbering import Numbering
lazy from records.merging.policies.collection import CollectionWithdrawal


def without_member(existing: Record, sent: Record, claims: Claims, *, number: bool) -> Record:
    """Without the vendor's links, and its `number`. An OCLC number is everybody's, and stays."""
    policy = CollectionWithdrawal(claims, number=number and not has_oclc_number(sent))
    return merge(policy, existing, sent).record


def is_all_its_own(
    existing: Record, sent: Record, claims: Claims, numbering: Numbering | None
) -> bool:
    """Whether the record has no items, and nobody has added to it or taken from it.

    Numbers that it has gained do not count, since an update keeps the earlier ones.
    """
    if has_items(existing):
        return False

    def telling(record: Record, ignored: tuple[str, ...]) -> set[str]:
        fields = [f for f in described(record) if not (numbering and numbering.owns(f))]
        prints = fingerprints(fields, described(sent))
        return {mark for field, mark in prints.items() if field.tag not in ignored}

    # An update itself rewrites an 035, to list the numbers that it replaces.
    intact = telling(sent, ("035",)) & claims.owned <= telling(existing, ())
    return intact and telling(existing, ROLES[existing.flavour].numbers) <= claims.owned
