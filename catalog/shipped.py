"""Installing the default indexes, and the moment at which any app installs its defaults."""

from collections.abc import Callable
from typing import Any

from django.apps import AppConfig
from django.db import connection, transaction
from django.db.models.signals import post_migrate

from catalog.indexing.shipped_file import shipped_indexes

STOP_WORDS = "a an and for in of on the to"


def after_migrating(app: AppConfig, install: Callable[[], None]) -> None:
    """Run `install` whenever the database has been brought fully up to date."""

    def receiver(**_signal: Any) -> None:
        from django.db.migrations.executor import MigrationExecutor

        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            with transaction.atomic():
                install()

    post_migrate.connect(receiver, sender=app, weak=False, dispatch_uid=f"shipped.{app.label}")


def install_indexes() -> None:
    from catalog.lookup.schemes import USUAL_POINTS, LookupScore
    from catalog.models import Index, Shipped, StopWord

    for record_type, indexes in shipped_indexes().items():
        for name, values in indexes.items():
            if Shipped.claim(f"index {record_type} {name}"):
                Index.objects.get_or_create(record_type=record_type, name=name, defaults=values)
    if Shipped.claim("stop words"):
        StopWord.objects.bulk_create(StopWord(word=word) for word in STOP_WORDS.split())
    for scheme, points in USUAL_POINTS.items():
        LookupScore.objects.get_or_create(scheme=scheme, defaults={"points": points})
