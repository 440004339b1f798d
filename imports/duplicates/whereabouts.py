"""Pointing from a record that a merge removed to the one that was kept."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.restoring import Link, Notice
from imports.duplicates.merging import Unmerging
from imports.models import DuplicateMember


def merged_into(record_id: int) -> Iterator[Notice]:
    """The merge that removed the record, if one stands.

    It blocks a restore only while it can be undone, so that the record always has a way back.
    """
    members = DuplicateMember.objects.filter(record_id=record_id, included=True, group__merged=True)
    member = members.exclude(group__keeper_id=record_id).order_by("id").last()
    if member is None:
        return
    group = member.group
    keeper = reverse("admin:catalog_catalogrecord_change", args=[group.keeper_id])
    undo = reverse("admin:imports_batch_group_undo", args=[group.batch_id, group.number])
    sentence = _(
        "This record was merged into record %(number)d. "
        "To have both back as they were, undo that merge."
    )
    yield Notice(
        sentence % {"number": group.keeper_id},
        (
            Link(_("Open the kept record"), keeper),
            Link(_("Undo this merge"), undo, "imports.revert_batch"),
        ),
        blocks=not Unmerging.of(group.batch, [group.number]).in_the_way,
    )
