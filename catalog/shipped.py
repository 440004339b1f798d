"""Installing the default indexes, and the moment at which any app installs its defaults."""

from __future__ import annotations

import tomllib
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

from django.apps import AppConfig
from django.db import connection, transaction
from django.db.models.signals import post_migrate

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


def _indexes() -> dict[str, dict[str, dict[str, Any]]]:
    return tomllib.loads(files("catalog").joinpath("shipped_indexes.toml").read_text("utf-8"))


@cache
def index_texts() -> frozenset[str]:
    """The labels and descriptions, which have translations."""
    every = [index for indexes in _indexes().values() for index in indexes.values()]
    return frozenset(each[key] for each in every for key in ("label", "description") if key in each)


def install_indexes() -> None:
    from catalog.lookup.schemes import USUAL_POINTS, LookupScore
    from catalog.models import Index, Shipped, StopWord

    for record_type, indexes in _indexes().items():
        for name, values in indexes.items():
            if Shipped.claim(f"index {record_type} {name}"):
                Index.objects.get_or_create(record_type=record_type, name=name, defaults=values)
    if Shipped.claim("stop words"):
        StopWord.objects.bulk_create(StopWord(word=word) for word in STOP_WORDS.split())
    for scheme, points in USUAL_POINTS.items():
        LookupScore.objects.get_or_create(scheme=scheme, defaults={"points": points})
