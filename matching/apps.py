from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating


class MatchingConfig(AppConfig):
    name = "matching"
    verbose_name = _("Matching")

    def ready(self) -> None:
        from matching.shipped import install_rules

        after_migrating(self, install_rules)
