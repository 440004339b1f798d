"""Settings, all from the environment (see docs/running.md). Importing them writes nothing."""

from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from config import home, theme

env = environ.Env()

BASE_DIR = Path(__file__).resolve().parent.parent
DOVETAIL_HOME = home.locate()

DEBUG = False
SECRET_KEY = lazy(home.secret_key, str)(DOVETAIL_HOME)

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += [name.strip() for name in env.list("DOVETAIL_ALLOWED_HOSTS", default=[])]

# The address of a reverse proxy that provides HTTPS; `serve` believes its X-Forwarded headers.
DOVETAIL_HTTPS_PROXY = env.str("DOVETAIL_HTTPS_PROXY", default="")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = bool(DOVETAIL_HTTPS_PROXY)
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]  # a monitor on the same machine goes round the proxy
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if DOVETAIL_HTTPS_PROXY else 0
SILENCED_SYSTEM_CHECKS = [
    "security.W005",  # HSTS for subdomains would bind hosts that are not Dovetail's
    "security.W021",  # HSTS preloading is for the owner of the whole domain to ask for
]

# Opens identifier lookup, and nothing else, to anybody and to pages on other sites.
DOVETAIL_PUBLIC_LOOKUP = env.bool("DOVETAIL_PUBLIC_LOOKUP", default=False)

# The library's own MARC organisation codes or ISILs, by which an overlay knows its $5 fields.
DOVETAIL_INSTITUTION_CODES = [
    code.strip() for code in env.list("DOVETAIL_INSTITUTION_CODES", default=[]) if code.strip()
]

# Encrypts stored secrets in place of the data folder's key, for processes that share no folder.
DOVETAIL_ENCRYPTION_KEY = env.str("DOVETAIL_ENCRYPTION_KEY", default="").strip()
if 0 < len(DOVETAIL_ENCRYPTION_KEY) < 32:
    raise ImproperlyConfigured(
        "DOVETAIL_ENCRYPTION_KEY is too short. Give 32 or more random characters."
    )

# For requests to other servers: a private certificate authority, and the limits on one reply.
DOVETAIL_CA_FILE = env.str("DOVETAIL_CA_FILE", default="")
DOVETAIL_REPLY_SECONDS = env.float("DOVETAIL_REPLY_SECONDS", default=120.0)
DOVETAIL_REPLY_MEGABYTES = env.float("DOVETAIL_REPLY_MEGABYTES", default=64.0)
if not (0 < DOVETAIL_REPLY_SECONDS <= 86_400 and 0 < DOVETAIL_REPLY_MEGABYTES <= 4096):
    raise ImproperlyConfigured(
        "A limit on replies is out of range. Give DOVETAIL_REPLY_SECONDS up to 86400, "
        "and DOVETAIL_REPLY_MEGABYTES up to 4096."
    )

# For feeds: the only folder on this machine that they may read, and the limits on one file.
DOVETAIL_FEED_ROOT = env.str("DOVETAIL_FEED_ROOT", default="")
DOVETAIL_FEED_SECONDS = env.float("DOVETAIL_FEED_SECONDS", default=3600.0)
DOVETAIL_FEED_MEGABYTES = env.float("DOVETAIL_FEED_MEGABYTES", default=2048.0)
DOVETAIL_FEED_SETTLE_SECONDS = env.float("DOVETAIL_FEED_SETTLE_SECONDS", default=15.0)
if not (
    0 < DOVETAIL_FEED_SECONDS <= 86_400
    and 0 < DOVETAIL_FEED_MEGABYTES <= 2048
    and 0 <= DOVETAIL_FEED_SETTLE_SECONDS <= 240
):
    raise ImproperlyConfigured(
        "A limit on feeds is out of range. Give DOVETAIL_FEED_SECONDS up to 86400, "
        "DOVETAIL_FEED_MEGABYTES up to 2048, and DOVETAIL_FEED_SETTLE_SECONDS up to 240."
    )

# For the feeds' digest: the mail server, the sender, and the address that its links begin with.
DOVETAIL_EMAIL_URL = env.str("DOVETAIL_EMAIL_URL", default="")
DEFAULT_FROM_EMAIL = env.str("DOVETAIL_EMAIL_FROM", default="dovetail@localhost")
DOVETAIL_SITE_URL = env.str("DOVETAIL_SITE_URL", default="").rstrip("/")
EMAIL_TIMEOUT = 60
if DOVETAIL_EMAIL_URL:
    if not DOVETAIL_EMAIL_URL.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")):
        raise ImproperlyConfigured(
            "DOVETAIL_EMAIL_URL is not a mail server's address. "
            "Write it as smtp+tls://USER:PASSWORD@HOST:587, or unset it."
        )
    _mail = env.email_url_config(DOVETAIL_EMAIL_URL)
    EMAIL_HOST, EMAIL_HOST_USER = _mail["EMAIL_HOST"], _mail["EMAIL_HOST_USER"]
    EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"]
    EMAIL_USE_TLS, EMAIL_USE_SSL = "EMAIL_USE_TLS" in _mail, "EMAIL_USE_SSL" in _mail
    EMAIL_PORT = _mail["EMAIL_PORT"] or (587 if EMAIL_USE_TLS else 465 if EMAIL_USE_SSL else 25)

INSTALLED_APPS = [
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.filters",
    "unfold.contrib.forms",
    "config.apps.SiteConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "crispy_forms",
    "catalog",
    "catalog.lookup",
    "matching",
    "imports",
    "ils",
    "feeds",
    "api",
    "config.apps.DovetailConfig",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "config.languages.choosing.LanguageMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "config.serving.addresses.StorableMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "api.authentication.BearerMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "config.accounts.sessions.EndedSessionMiddleware",
    "core.ui.downloading.DownloadBegunMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]


def _database(url: str) -> dict[str, Any]:
    database: dict[str, Any]
    if not url:
        database = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(DOVETAIL_HOME / "dovetail.sqlite3"),
        }
    elif url.startswith(("postgres://", "postgresql://", "sqlite://")):
        database = env.db_url_config(url)
    else:
        raise ImproperlyConfigured(
            "DATABASE_URL is not a PostgreSQL address. "
            "Write it as postgres://USER:PASSWORD@HOST/NAME, or unset it to use SQLite."
        )
    options = database.setdefault("OPTIONS", {})
    if database["ENGINE"].endswith("sqlite3"):
        # IMMEDIATE makes a writer queue at BEGIN; one that upgraded a read lock would fail at once.
        options["transaction_mode"] = "IMMEDIATE"
        options["timeout"] = 120
        options["init_command"] = (
            "PRAGMA page_size=16384; PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; "
            "PRAGMA cache_size=-32768; PRAGMA temp_store=MEMORY; PRAGMA wal_autocheckpoint=4096"
        )
    else:
        options.setdefault("connect_timeout", 10)
        # Compiling a query takes longer than running any of ours.
        options.setdefault("options", "-c jit=off")
    # A new connection for each request would also start with a cold cache.
    database |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    return database


DATABASES = {"default": _database(env.str("DATABASE_URL", default=""))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

DOVETAIL_JOB_MODEL = "imports.Job"
# Seconds for which a job may be silent before it is taken for abandoned.
DOVETAIL_JOB_PATIENCE = env.float("DOVETAIL_JOB_PATIENCE", default=15.0)
if not 1 <= DOVETAIL_JOB_PATIENCE <= 86_400:
    raise ImproperlyConfigured("DOVETAIL_JOB_PATIENCE is out of range. Give 1 to 86400 seconds.")

DOVETAIL_CELERY_MODULE = "config.celery"
REDIS_URL = env.str("REDIS_URL", default="")
if REDIS_URL:
    if not REDIS_URL.startswith(("redis://", "rediss://", "redis+socket://")):
        raise ImproperlyConfigured(
            "REDIS_URL is not a Redis address. Write it as redis://HOST:6379/0, or unset it."
        )
    CELERY_BROKER_URL = REDIS_URL
    # A worker takes only what it can start now, or the first would hoard a batch's assistants.
    CELERY_TASK_ACKS_LATE = True
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1
else:
    CELERY_BROKER_URL = "filesystem://localhost"  # kombu warns when there is no host
    CELERY_BROKER_TRANSPORT = "config.serving.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DOVETAIL_HOME / "queue" / "messages"),
        "data_folder_out": str(DOVETAIL_HOME / "queue" / "messages"),
        "control_folder": str(DOVETAIL_HOME / "queue" / "control"),
        "polling_interval": 0.1,
    }
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
LOGOUT_REDIRECT_URL = "admin:login"
CSRF_FAILURE_VIEW = "config.accounts.sessions.stale_form"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
# A library's staff often share one address, so one person's typing must not lock out the rest.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_CALLABLE = "config.serving.views.locked_out"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

LANGUAGE_CODE = "en-gb"  # also that of commands, jobs and the API
LANGUAGES = [(LANGUAGE_CODE, "English"), ("de", "Deutsch"), ("fr", "Français")]
FORMAT_MODULE_PATH = "config.formats"
LOCALE_PATHS = [BASE_DIR / "config" / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LANGUAGE_COOKIE_HTTPONLY = True
LANGUAGE_COOKIE_SAMESITE = "Lax"
LANGUAGE_COOKIE_SECURE = SESSION_COOKIE_SECURE
DOVETAIL_EMAIL_LANGUAGE = env.str("DOVETAIL_EMAIL_LANGUAGE", default="") or "en"
if DOVETAIL_EMAIL_LANGUAGE not in (_codes := [code.partition("-")[0] for code, _ in LANGUAGES]):
    raise ImproperlyConfigured(
        f"DOVETAIL_EMAIL_LANGUAGE is not a language of Dovetail's. Give one of {', '.join(_codes)}."
    )

TIME_ZONE = env.str("DOVETAIL_TIME_ZONE", default="UTC")
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # no collectstatic step
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a large rule is one form of nested inlines

CRISPY_TEMPLATE_PACK = "unfold_crispy"
CRISPY_ALLOWED_TEMPLATE_PACKS = ["unfold_crispy"]
UNFOLD = theme.UNFOLD

# Django's default sends errors nowhere but e-mail when DEBUG is off.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "config.serving.logs.Formatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "paramiko": {"level": "CRITICAL"},  # it logs a traceback for each failure that it raises
        "urllib3": {"level": "ERROR"},  # its warnings quote addresses, which may hold keys
        "waitress.queue": {"level": "ERROR"},
    },
}
