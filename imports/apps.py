from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating


class ImportsConfig(AppConfig):
    name = "imports"
    verbose_name = _("Imports")

    def ready(self) -> None:
        after_migrating(self, _install_overlay_sets)


def _install_overlay_sets() -> None:
    from imports.shipped import install_overlay_sets

    install_overlay_sets()
