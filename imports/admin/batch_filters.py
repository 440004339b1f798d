"""Narrowing the list of batches."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from imports.models import Batch
from imports.sources.interface import batches_whose


class KindFilter(admin.SimpleListFilter):
    title, parameter_name = _("kind"), "kind__exact"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return Batch.Kind.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        kind = self.value()
        return queryset & batches_whose(lambda source: source.kind == kind) if kind else queryset


class CollectionFilter(admin.SimpleListFilter):
    title, parameter_name = _("collection"), "collection"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [(name, name) for name in Batch.collection_names()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(collection__name=self.value()) if self.value() else queryset
