"""The project's own app configurations."""

import django_stubs_ext
from django.apps import AppConfig
from django.contrib.admin.apps import SimpleAdminConfig
from django.contrib.auth.apps import AuthConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

# Lets annotations such as ModelAdmin[Batch] be evaluated.
django_stubs_ext.monkeypatch()


class SiteConfig(SimpleAdminConfig):
    """The admin. Its screens are discovered by the URLs, so commands do not import them."""

    default_site = "config.site.DovetailSite"


class PeopleConfig(AuthConfig):
    verbose_name = _("People")


class DovetailConfig(AppConfig):
    name = "config"
    verbose_name = "Dovetail"

    def ready(self) -> None:
        from config import celery, roles  # noqa: F401 - shared tasks bind to this Celery app

        post_migrate.connect(roles.sync_after_migrate)
