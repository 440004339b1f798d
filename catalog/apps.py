from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating, install_indexes


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = _("Catalogue")

    def ready(self) -> None:
        after_migrating(self, install_indexes)
