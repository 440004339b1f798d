"""The real settings, cut off from the developer's own data folder, database and broker."""

import atexit
import os
import shutil
import tempfile

for name in list(os.environ):
    if name.startswith(("DOVETAIL_", "CELERY_")) and not name.startswith("DOVETAIL_TEST_"):
        del os.environ[name]
os.environ.pop("REDIS_URL", None)
os.environ["DOVETAIL_HOME"] = tempfile.mkdtemp(prefix="dovetail-tests-")
atexit.register(shutil.rmtree, os.environ["DOVETAIL_HOME"], ignore_errors=True)

TEST_SERVICES = bool(os.environ.get("DOVETAIL_TEST_SERVICES"))
os.environ["DATABASE_URL"] = os.environ.get("DOVETAIL_TEST_DATABASE_URL", "")
if TEST_SERVICES:
    # Leads nowhere until a fixture has started the cluster and filled in its address.
    os.environ["DATABASE_URL"] = f"postgres://dovetail@/dovetail?host={os.environ['DOVETAIL_HOME']}"

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
# Otherwise every test client lists all the static files before its first request.
WHITENOISE_AUTOREFRESH = True
