"""Django's strings that our pages show, and that it does not translate into all our languages."""

from django.utils.translation import gettext_noop

STRINGS = (gettext_noop("Set password: %s"),)
