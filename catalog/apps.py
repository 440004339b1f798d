from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.translation import gettext_lazy as _

from catalog import bulk, turnstile
from catalog.shipped import after_migrating, install_indexes


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = _("Catalogue")

    def ready(self) -> None:
        connection_created.connect(turnstile.install)
        connection_created.connect(bulk.compress_quickly)
        after_migrating(self, install_indexes)
