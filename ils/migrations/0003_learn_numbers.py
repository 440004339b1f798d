"""Learn what the library system has from the loads and own-records batches made so far.

Until now the system was always Koha. Whatever other batches have changed since then waits.
"""

import logging
from typing import Any

from django.db import migrations
from django.db.models import F, Max, Q

from records.record import Record, digest
from records.system.numbering import numbering_for

CHUNK = 2000

logger = logging.getLogger("dovetail")


def learn(apps: Any, schema_editor: Any) -> None:
    apps.get_model("catalog", "LibrarySystem").objects.get_or_create(pk=1)
    versions = apps.get_model("catalog", "RecordVersion").objects
    batches = apps.get_model("imports", "Batch").objects
    own = batches.filter(Q(kind="load") | Q(kind="import", own_records=True))
    own_ids = set(own.values_list("id", flat=True))
    additions = versions.filter(batch_id__in=own.values("id"), revertible=True, before=None)
    additions.update(system_before=0)
    found_alike = apps.get_model("imports", "StagedRecord").objects.filter(
        batch__in=own, status="unchanged", record_id=F("target_id")
    )
    alike = set(found_alike.values_list("record_id", "target_digest"))
    taken: dict[tuple[str, str], int] = {}
    twice: list[str] = []
    for start in range(0, versions.aggregate(last=Max("record_id"))["last"] or 0, CHUNK):
        _learn_span(apps, (start + 1, start + CHUNK), own_ids, alike, taken, twice)
    if twice:
        logger.warning(
            "%d library system numbers are in more than one record, such as %s. "
            "`dovetail system` lists them.",
            len(twice),
            twice[0],
        )


def _learn_span(
    apps: Any,
    span: tuple[int, int],
    own_ids: set[int],
    alike: set[tuple[int, int]],
    taken: dict[tuple[str, str], int],
    twice: list[str],
) -> None:
    link = apps.get_model("catalog", "SystemRecord")
    stored = apps.get_model("catalog", "CatalogRecord").objects.filter(id__range=span)
    versions = apps.get_model("catalog", "RecordVersion").objects.filter(record_id__range=span)
    texts = {(n, d): data for n, d, data in stored.values_list("id", "digest", "data")}
    ours = dict(list(texts))
    confirmed: dict[int, int] = {}
    latest = {n: data for (n, _digest), data in texts.items()}
    for version in versions.order_by("id"):
        n, before = version.record_id, version.before
        if before is not None:
            texts[n, digest(before)] = before
            latest.setdefault(n, before)
        if version.batch_id in own_ids and version.revertible:
            if before is not None:
                versions.filter(pk=version.pk).update(system_before=confirmed.get(n, 0))
            confirmed[n] = version.digest or 0
        elif (n, version.digest) in alike:
            confirmed[n] = version.digest
    rows = []
    for n in sorted(latest):
        theirs = confirmed.get(n, 0)
        record = Record.unpack(texts.get((n, theirs), latest[n]))
        kind = record.record_type.value
        numbering = numbering_for("koha", record.flavour, record.record_type)
        number = numbering.read(record) if numbering and theirs else ""
        clash = ""
        if number and taken.setdefault((kind, number), n) != n:
            number, clash = "", number
            if n in ours:
                twice.append(clash)
            else:
                theirs = 0
        digests = {"ours": ours.get(n, 0), "confirmed": theirs, "held": theirs}
        rows.append(link(id=n, record_type=kind, number=number or None, clash=clash, **digests))
    link.objects.bulk_create(rows, batch_size=500)
    _prefer_survivors(link, rows, taken)
    # Results downloaded before now may well have been loaded.
    sent = apps.get_model("ils", "SentVersion")
    waiting = (row for row in rows if row.ours not in (0, row.held))
    sent.objects.bulk_create((sent(record_id=e.pk, digest=e.ours) for e in waiting), batch_size=500)


def _prefer_survivors(link: Any, rows: list[Any], taken: dict[tuple[str, str], int]) -> None:
    """A twin that has been merged away must not take the number, or the system's record, with it."""
    for row in rows:
        if row.clash and row.ours:
            holder = link.objects.filter(pk=taken[row.record_type, row.clash], ours=0)
            if holder.update(number=None, confirmed=0, held=0):
                link.objects.filter(pk=row.pk).update(number=row.clash, clash="")
                taken[row.record_type, row.clash] = row.pk


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0009_system_records"),
        ("imports", "0007_refreshes"),
        ("ils", "0002_downloads"),
    ]

    operations = [migrations.RunPython(learn, migrations.RunPython.noop)]
