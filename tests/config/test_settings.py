"""Every setting is checked as the settings are read."""

import re
import runpy

import pytest
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage, mailers

from tests.remote import self_signed

WRONG = [
    ("DOVETAIL_HOME", "~nobody-at-all/data", "full path"),
    ("DATABASE_URL", "mysql://u:hush@db/d", "postgres://"),
    ("DATABASE_URL", "postgres://u:hush@db:port/d", "port"),
    ("DATABASE_URL", "postgres://u:hush/1@db/d", "percent-encoding"),
    ("DATABASE_URL", "postgres://u:hush@db", "names no database"),
    ("DATABASE_URL", "sqlite://", "Unset it"),
    ("REDIS_URL", "redis://queue/1?db=2", "two numbers"),
    ("REDIS_URL", "redis://queue?socket_timeout=0", "above 0"),
    ("REDIS_URL", "redis://queue?health_check_interval=-1", "0 for never"),
    ("REDIS_URL", "redis://:hush@queue:99999", "port"),
    ("REDIS_URL", "redis://", "one server"),
    ("REDIS_URL", "redis://:hush@queue/jobs", "number"),
    ("REDIS_URL", "redis://:hush@queue?colour=red", "socket_timeout"),
    ("REDIS_URL", "redis://queue?socket_timeout=soon", "seconds"),
    ("REDIS_URL", "redis://queue?ssl_ca_certs=/ca.pem", "rediss://"),
    ("REDIS_URL", "rediss://queue?ssl_cert_reqs=none", "DOVETAIL_CA_FILE"),
    ("REDIS_URL", "rediss://queue?ssl_check_hostname=false", "DOVETAIL_CA_FILE"),
    ("REDIS_URL", "rediss://queue?ssl_ca_certs=missing.pem", "full path"),
    ("REDIS_URL", f"rediss://queue?ssl_ca_certs={__file__}", "no PEM certificate"),
    ("DOVETAIL_ALLOWED_HOSTS", "https://d.example", "no https://"),
    ("DOVETAIL_ALLOWED_HOSTS", "a.example, d.example:8443", "'d.example:8443'"),
    ("DOVETAIL_ALLOWED_HOSTS", "a.example d.example", "commas"),
    ("DOVETAIL_HTTPS_PROXY", "proxy.example", "127.0.0.1"),
    ("DOVETAIL_HTTPS_PROXY", "127.0.0.1:443", "no port"),
    ("DOVETAIL_HTTPS_PROXY", "1", "127.0.0.1"),
    ("DOVETAIL_PUBLIC_LOOKUP", "enabled", "1 or 0"),
    ("DOVETAIL_ENCRYPTION_KEY", "hush", "32"),
    ("DOVETAIL_CA_FILE", "/missing.pem", "cannot be read"),
    ("DOVETAIL_CA_FILE", __file__, "no PEM certificate"),
    ("DOVETAIL_REPLY_SECONDS", "2m", "no unit"),
    ("DOVETAIL_REPLY_SECONDS", "nan", "86400"),
    ("DOVETAIL_REPLY_MEGABYTES", "0", "above 0"),
    ("DOVETAIL_FEED_ROOT", __file__, "not a folder"),
    ("DOVETAIL_FEED_ROOT", "/missing", "Create"),
    ("DOVETAIL_FEED_SECONDS", "-1", "above 0"),
    ("DOVETAIL_FEED_MEGABYTES", "2GB", "no unit"),
    ("DOVETAIL_FEED_SETTLE_SECONDS", "241", "from 0 to 240"),
    ("DOVETAIL_JOB_PATIENCE", "0.5", "from 1"),
    ("DOVETAIL_EMAIL_URL", "mail.example", "smtp+tls://"),
    ("DOVETAIL_EMAIL_URL", "smtp://u:hush@", "one host"),
    ("DOVETAIL_EMAIL_URL", "smtp://u:hush@mail:smtp", "port"),
    ("DOVETAIL_EMAIL_URL", "smtp://u:hush@mail?tls=true", "smtp+tls://"),
    ("DOVETAIL_EMAIL_FROM", "Dovetail", "@library.example"),
    ("DOVETAIL_SITE_URL", "d.example", "https://"),
    ("DOVETAIL_EMAIL_LANGUAGE", "es", "en, de, fr"),
    ("DOVETAIL_TIME_ZONE", "Europe", "Europe/London"),
    ("DOVETAIL_TIME_ZONE", "../UTC", "Europe/London"),
]
TAKES_ANY_TEXT = {"DOVETAIL_INSTITUTION_CODES"}


@pytest.fixture
def read(monkeypatch):
    def settings_with(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(str(settings.BASE_DIR / "config" / "settings.py"))

    return settings_with


@pytest.mark.parametrize(("name", "value", "remedy"), WRONG)
def test_a_wrong_setting_is_named_with_its_remedy(read, name, value, remedy):
    with pytest.raises(ImproperlyConfigured, match=f"^{name} .*{re.escape(remedy)}") as refusal:
        read(**{name: value})
    assert "hush" not in str(refusal.value)


def test_every_setting_in_the_manual_is_checked_and_may_be_empty(read):
    manual = (settings.BASE_DIR / "docs" / "running.md").read_text()
    names = set(re.findall(r"^\| `([A-Z_]+)` \|", manual, re.MULTILINE))
    assert names == {name for name, *_ in WRONG} | TAKES_ANY_TEXT
    found = read(**dict.fromkeys(names, ""))
    assert (found["DOVETAIL_REPLY_SECONDS"], found["TIME_ZONE"]) == (120, "UTC")


@pytest.mark.parametrize("codes", ["XxU,DE-1", "XxU; DE-1", "XxU DE-1", "XxU|DE-1"])
def test_institution_codes_are_found_however_they_are_separated(read, codes):
    found = read(DOVETAIL_INSTITUTION_CODES=codes)["DOVETAIL_INSTITUTION_CODES"]
    assert found[-2:] == ["XxU", "DE-1"]


@pytest.mark.parametrize("name", ["Dovetail", "St. Mary's Library", "Bücherei"])
def test_the_sender_is_one_that_django_can_send_from(read, settings, name):
    found = read(DOVETAIL_EMAIL_FROM=f"{name} <d@library.example>")
    settings.MAILERS, sender = found["MAILERS"], found["DEFAULT_FROM_EMAIL"]
    assert mailers.default.prep_address(sender) == "d@library.example"
    assert EmailMessage(from_email=sender).message()["From"].addresses[0].display_name == name


def test_a_misspelt_name_is_pointed_out_and_the_command_still_runs(dovetail):
    result = dovetail("batches", env={"DOVETAIL_TIMEZONE": "Europe/Rome", "DOVETAIL_TOKEN": "x"})
    assert result.returncode == 0
    assert result.stderr == (
        "dovetail: DOVETAIL_TIMEZONE is not a setting, and is ignored. "
        "Did you mean DOVETAIL_TIME_ZONE?\n"
    )


def test_settings_are_understood_as_people_write_them(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    certificate = self_signed(tmp_path / "ca.pem")
    found = read(
        DATABASE_URL="postgres://u:p%2Fw@one:5432,two:5433/d?sslmode=require",
        REDIS_URL="rediss://:p%40w@queue:6380?db=2&socket_timeout=5&ssl_cert_reqs=CERT_REQUIRED",
        DOVETAIL_ALLOWED_HOSTS="D.example, .library.example, [2001:db8::1],",
        DOVETAIL_PUBLIC_LOOKUP="Yes",
        DOVETAIL_CA_FILE="ca.pem",
        DOVETAIL_FEED_ROOT=".",
        DOVETAIL_FEED_SETTLE_SECONDS="0",
        DOVETAIL_EMAIL_URL="smtp+tls://a%40b:p%2Fw@mail.example",
        DOVETAIL_EMAIL_FROM="Dovetail <d@library.example>",
    )
    database = found["DATABASES"]["default"]
    assert (database["HOST"], database["PASSWORD"]) == ("one,two", "p/w")
    assert database["OPTIONS"] == {"sslmode": "require", "connect_timeout": 10}
    assert found["CELERY_BROKER_URL"] == "rediss://:p%40w@queue:6380/2"
    assert found["CELERY_BROKER_TRANSPORT_OPTIONS"] == {"socket_timeout": 5}
    assert found["CELERY_BROKER_USE_SSL"]["ssl_ca_certs"] == certificate
    assert found["ALLOWED_HOSTS"][3:] == ["D.example", ".library.example", "[2001:db8::1]"]
    assert found["DOVETAIL_PUBLIC_LOOKUP"] is True
    assert found["DOVETAIL_FEED_ROOT"] == str(tmp_path)
    options = found["MAILERS"]["default"]["OPTIONS"]
    mail = [options[name] for name in ("username", "password", "port", "use_tls")]
    assert mail == ["a@b", "p/w", 587, True]
