"""Running a rule over the catalogue itself. Each record is compared with older ones only."""

from django.db import transaction

from catalog.indexing import reindexing
from catalog.models import CatalogRecord
from catalog.streaming import stream
from catalog.writer import clock
from core.jobs.lease import Lease
from imports.duplicates.grouping import Grouper
from imports.intake import receiving
from imports.models import Batch, Job, OverlaySet
from imports.sources.duplicates import DuplicateSearch
from matching.engine import Engine
from matching.engine.pools import Catalog
from matching.models import Matcher
from records.messages import Message

# Small, because grouping a chunk keeps other writers waiting on SQLite.
CHUNK = 250


@transaction.atomic
def start(matcher: Matcher, person: str = "") -> Job:
    """A job that searches for duplicates. It changes nothing in the catalogue."""
    batch = Batch.objects.create(
        source_name=DuplicateSearch.name,
        file_name=Message("Duplicates by %(code)s", code=matcher.code),
        person=person,
        overlay_dump=OverlaySet.default_rules().dump(),
        clock=clock(),
        **receiving.adopt(matcher),
    )
    return Job.objects.create(batch=batch, kind=Job.Kind.SEARCH, person=person)


def search(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    records = CatalogRecord.objects.filter(record_type=batch.rule.record_type)
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.MATCHING, records.count())
    reindexing.finish()
    engine, pool = Engine(batch.rule), Catalog()
    engine.expect((record for _id, record in stream(records.filter(pk__gt=job.cursor))), pool)
    while rows := list(records.filter(pk__gt=job.cursor).order_by("id")[:CHUNK]):
        prepared = engine.prepare([row.record for row in rows], [row.pk for row in rows])
        found = engine.match_in(pool, prepared, before=[row.pk for row in rows])
        with lease.checkpoint():
            grouper = Grouper(batch, engine)
            for row, evidence in zip(rows, found, strict=True):
                grouper.place(row, evidence)
            job.cursor, job.done = rows[-1].pk, job.done + len(rows)
    with lease.checkpoint():
        Grouper(batch, engine).finish()
        flavours = list(records.values_list("flavour", flat=True).distinct())
        Batch.objects.filter(pk=batch.pk).update(total=job.done, flavours=flavours)
        job.result["groups"] = batch.groups.count()
