from dataclasses import replace
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from core.jobs import schedule

HOUR = timedelta(hours=1)


@pytest.fixture
def started():
    return []


@pytest.fixture
def hourly(db, monkeypatch, started):
    """Any model with a time will do."""
    made = schedule.Schedule(User, "last_login", lambda row, now: now + HOUR, started.append)
    monkeypatch.setattr(schedule, "SCHEDULES", {"hourly": made})
    return made


def due(name, hours):
    return User.objects.create(username=name, last_login=timezone.now() + hours * HOUR)


def test_only_what_is_due_starts_and_missed_times_are_not_made_up(hourly, started):
    late = due("late", -100)
    due("early", 1)
    User.objects.create(username="never")
    schedule.start_due()
    schedule.start_due()
    assert started == [late]


def test_of_two_workers_that_both_found_it_due_one_starts_it(hourly, started):
    row = due("due", -1)
    for seen in (User.objects.get(), User.objects.get()):
        schedule.start_once(hourly, seen, timezone.now())
    assert started == [row]


def test_one_that_cannot_start_stays_due_and_does_not_hold_up_the_rest(hourly, started, caplog):
    def start(row):
        if row.username == "broken":
            raise ValueError
        started.append(row)

    broken, sound = due("broken", -1), due("sound", -1)
    schedule.SCHEDULES["hourly"] = replace(hourly, start=start)
    schedule.start_due()
    assert started == [sound]
    assert list(User.objects.filter(last_login__lt=timezone.now())) == [broken]
    assert "broken was due" in caplog.text
