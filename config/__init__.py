"""Wires the apps together: settings, URLs, roles, the Celery app and the `dovetail` command."""
