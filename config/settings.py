"""Django's settings. `config.environment` reads and checks those that docs/running.md lists.

Importing them writes nothing.
"""

from pathlib import Path

from django.utils.functional import lazy

from config import home, theme
from config.environment import database, mail, paths, redis, values, web

BASE_DIR = Path(__file__).resolve().parent.parent
DOVETAIL_HOME = home.locate()

DEBUG = False
SECRET_KEY = lazy(home.secret_key, str)(DOVETAIL_HOME)

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *web.hosts("DOVETAIL_ALLOWED_HOSTS")]

# The reverse proxies that provide HTTPS; `serve` believes their X-Forwarded headers.
DOVETAIL_HTTPS_PROXY = ",".join(map(str, web.proxies(values.text("DOVETAIL_HTTPS_PROXY"))))
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = bool(DOVETAIL_HTTPS_PROXY)
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]  # a monitor on the same machine goes round the proxy
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if DOVETAIL_HTTPS_PROXY else 0
SILENCED_SYSTEM_CHECKS = [
    "security.W005",  # HSTS for subdomains would bind hosts that are not Dovetail's
    "security.W021",  # HSTS preloading is for the owner of the whole domain to ask for
]

# Opens identifier lookup, and nothing else, to anybody and to pages on other sites.
DOVETAIL_PUBLIC_LOOKUP = values.switch("DOVETAIL_PUBLIC_LOOKUP")

# The library's own MARC organisation codes or ISILs, by which an overlay knows its $5 fields.
DOVETAIL_INSTITUTION_CODES = values.codes("DOVETAIL_INSTITUTION_CODES")

# Encrypts stored secrets in place of the data folder's key, for processes that share no folder.
DOVETAIL_ENCRYPTION_KEY = values.secret("DOVETAIL_ENCRYPTION_KEY", shortest=32)

# For requests to other servers: a private certificate authority, and the limits on one reply.
DOVETAIL_CA_FILE = paths.authorities("DOVETAIL_CA_FILE")
DOVETAIL_REPLY_SECONDS = values.number("DOVETAIL_REPLY_SECONDS", 120, most=86_400)
DOVETAIL_REPLY_MEGABYTES = values.number("DOVETAIL_REPLY_MEGABYTES", 64, most=4096)

# For feeds: the only folder on this machine that they may read, and the limits on one file.
DOVETAIL_FEED_ROOT = paths.folder("DOVETAIL_FEED_ROOT")
DOVETAIL_FEED_SECONDS = values.number("DOVETAIL_FEED_SECONDS", 3600, most=86_400)
DOVETAIL_FEED_MEGABYTES = values.number("DOVETAIL_FEED_MEGABYTES", 2048, most=2048)
DOVETAIL_FEED_SETTLE_SECONDS = values.number("DOVETAIL_FEED_SETTLE_SECONDS", 15, least=0, most=240)

# For the feeds' digest: the mail server, the sender, and the address that its links begin with.
DOVETAIL_EMAIL_URL = values.text("DOVETAIL_EMAIL_URL")
DEFAULT_FROM_EMAIL = mail.sender("DOVETAIL_EMAIL_FROM")
DOVETAIL_SITE_URL = web.site_url("DOVETAIL_SITE_URL")
MAILERS = {"default": mail.mailer(DOVETAIL_EMAIL_URL)}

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

DATABASES = {"default": database.described(values.text("DATABASE_URL"), DOVETAIL_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

DOVETAIL_JOB_MODEL = "imports.Job"
# Seconds for which a job may be silent before it is taken for abandoned.
DOVETAIL_JOB_PATIENCE = values.number("DOVETAIL_JOB_PATIENCE", 15, least=1, most=86_400)

DOVETAIL_CELERY_MODULE = "config.celery"
REDIS_URL = values.text("REDIS_URL")
if REDIS_URL:
    _broker = redis.broker(REDIS_URL, DOVETAIL_CA_FILE)
    CELERY_BROKER_URL = _broker.url
    CELERY_BROKER_TRANSPORT_OPTIONS = _broker.options
    CELERY_BROKER_USE_SSL = _broker.tls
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
DOVETAIL_EMAIL_LANGUAGE = values.one_of(
    "DOVETAIL_EMAIL_LANGUAGE", [code.partition("-")[0] for code, _name in LANGUAGES]
)

TIME_ZONE = values.time_zone("DOVETAIL_TIME_ZONE")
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
