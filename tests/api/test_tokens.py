import json
import re

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from api.models import Token
from tests.api.conftest import failure


def ask(secret, path="/api/v1/rules"):
    return Client().get(path, headers={"Authorization": f"Bearer {secret}"})


def revoke(client, *tokens):
    chosen = {"action": "revoke", "_selected_action": [token.pk for token in tokens]}
    client.post(reverse("admin:api_token_changelist"), chosen)


def test_a_token_is_shown_once_and_works_until_it_is_revoked(staff, staff_client, librarian):
    made = staff_client.post(reverse("admin:api_token_add"), {"name": "Cron", "user": librarian.pk})
    [secret] = re.findall(r"dvt_[\w-]+", made.text)
    token = Token.objects.get()
    assert (token.user, token.last_used) == (staff, None)
    assert secret not in str(Token.objects.values().get())
    assert secret not in staff_client.get(reverse("admin:api_token_changelist")).text
    assert ask(secret).status_code == 200
    assert Token.objects.get().last_used
    revoke(staff_client, token)
    assert "revoked" in failure(ask(secret), 401)


def test_an_inactive_users_token_is_refused(staff):
    _token, secret = Token.issue(staff, "Cron")
    User.objects.update(is_active=False)
    failure(ask(secret), 401)


def test_a_token_does_not_open_the_screens(staff):
    _token, secret = Token.issue(staff, "Cron")
    screens = [
        reverse(f"admin:{name}") for name in ("index", "api_token_changelist", "api_token_add")
    ]
    for address in (*screens, reverse("admin:app_list", args=["api"])):
        assert ask(secret, address).url.startswith(reverse("admin:login"))


def test_only_administrators_see_and_revoke_other_peoples_tokens(
    staff, librarian_client, administrator_client
):
    token, secret = Token.issue(staff, "Nightly load")
    listing = reverse("admin:api_token_changelist")
    for address in (listing, f"{listing}{token.pk}/change/", f"{listing}{token.pk}/history/"):
        assert "Nightly load" not in librarian_client.get(address, follow=True).text
    revoke(librarian_client, token)
    assert ask(secret).status_code == 200
    assert "Nightly load" in administrator_client.get(listing).text
    revoke(administrator_client, token)
    failure(ask(secret), 401)


def test_a_user_with_tokens_can_be_deleted(staff, administrator_client):
    Token.issue(staff, "Cron")
    administrator_client.post(reverse("admin:auth_user_delete", args=[staff.pk]), {"post": "yes"})
    assert not Token.objects.exists()


def test_the_command_makes_a_token_for_a_known_user(staff, capsys):
    call_command("token", "staff", "--name", "Cron", "--json")
    assert Token.holder(json.loads(capsys.readouterr().out)["token"]) == staff
    with pytest.raises(CommandError, match="no user “nobody”"):
        call_command("token", "nobody")
