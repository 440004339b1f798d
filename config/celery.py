"""The Celery app. Job state lives in the database; messages carry only ids."""

import os
import sys

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

# Celery puts the current folder on the import path, where a stray file could pose as a module.
_path = sys.path.copy()
app = Celery("dovetail")
sys.path[:] = _path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is per thread; without a default, the web server's threads would not find this.
app.set_default()
