from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating


class ImportsConfig(AppConfig):
    name = "imports"
    verbose_name = _("Imports")

    def ready(self) -> None:
        from catalog import index_use
        from imports.index_use import by_batches
        from imports.overlaying.shipped import install_overlay_sets

        index_use.register(by_batches)
        after_migrating(self, install_overlay_sets)
