"""The project's own app configurations."""

import django_stubs_ext
from django.apps import AppConfig, apps
from django.contrib.admin.apps import SimpleAdminConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

# Lets annotations such as ModelAdmin[Batch] be evaluated.
django_stubs_ext.monkeypatch()


class SiteConfig(SimpleAdminConfig):
    """The admin. Its screens are discovered by the URLs, so commands do not import them."""

    default_site = "config.site.DovetailSite"


class DovetailConfig(AppConfig):
    name = "config"
    verbose_name = "Dovetail"

    def ready(self) -> None:
        from catalog.shipped import after_migrating
        from config import postgresql, schema
        from config.accounts import roles

        apps.get_app_config("auth").verbose_name = _("People")
        connection_created.connect(postgresql.tune)
        post_migrate.connect(roles.sync_after_migrate)
        # Only apps with models get the signal. By the last one's turn, all defaults are installed.
        after_migrating(apps.get_app_config("api"), schema.note_defaults)
