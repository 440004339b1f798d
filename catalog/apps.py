from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models import IntegerField
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from catalog.shipped import after_migrating, install_indexes
from core.db import bulk, write_lock
from core.db.lookups import InNumbers
from records.translation import use


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = _("Catalogue")

    def ready(self) -> None:
        use(translation)
        connection_created.connect(write_lock.install)
        connection_created.connect(bulk.compress_quickly)
        IntegerField.register_lookup(InNumbers)
        after_migrating(self, install_indexes)
