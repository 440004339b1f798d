from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class IlsConfig(AppConfig):
    name = "ils"
    verbose_name = _("Library system")
