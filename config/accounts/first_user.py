"""The first way in: an administrator made at the terminal, or the demo's."""

import sys
from getpass import getpass

from axes.utils import reset
from django.contrib.auth.models import Group, User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string

from config.accounts import roles

UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def demo_administrator() -> tuple[User, str]:
    """The demo's user, with a new password: only its hash is kept, so it cannot be shown twice."""
    password = "-".join(get_random_string(4, UNMISTAKABLE) for _ in range(4))
    user = User.objects.filter(username="demo").first() or User(username="demo")
    user.is_active = True
    reset(username=user.username)
    return _appoint(user, password), password


def ask_for_administrator() -> User:
    sys.stdout.write("Dovetail has no users yet. Create the first administrator.\n")
    while True:
        user = User(username=input("User name: ").strip())
        try:
            user.full_clean(exclude=["password"])
        except ValidationError as error:
            _object(error)
        else:
            return _appoint(user, _ask_for_password(user))


def _ask_for_password(user: User) -> str:
    while True:
        password = getpass("Password: ")
        try:
            validate_password(password, user)
        except ValidationError as error:
            _object(error)
            continue
        if getpass("Password again: ") == password:
            return password
        sys.stdout.write("The two passwords differ.\n")


def _object(error: ValidationError) -> None:
    sys.stdout.write(" ".join(error.messages) + "\n")


def _appoint(user: User, password: str) -> User:
    user.set_password(password)
    with transaction.atomic():
        user.save()
        user.groups.add(Group.objects.get(name=roles.ADMINISTRATORS))
    return user
