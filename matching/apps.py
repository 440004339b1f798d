from pathlib import Path

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating
from records.description import vocabulary


class MatchingConfig(AppConfig):
    name = "matching"
    verbose_name = _("Matching")

    def ready(self) -> None:
        from matching.rules.shipped import install_rules

        vocabulary.also_read(Path(settings.DOVETAIL_HOME) / "vocabulary")
        after_migrating(self, install_rules)
