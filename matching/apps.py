from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating


class MatchingConfig(AppConfig):
    name = "matching"
    verbose_name = _("Matching")

    def ready(self) -> None:
        from catalog import index_use
        from matching.index_use import by_rules
        from matching.shipped import install_rules

        index_use.register(by_rules)
        after_migrating(self, install_rules)
