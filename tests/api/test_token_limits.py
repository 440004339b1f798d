from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from api.models import Token
from tests.api.conftest import failure
from tests.builders import book
from tests.fixtures import as_file


def holding(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def test_a_token_stops_working_when_it_expires(librarian_client):
    made = librarian_client.post("/api/token/add/", {"name": "Trial", "days": 30})
    client, token = holding(made.context["secret"]), Token.objects.get()
    assert (token.expires_at - timezone.now()).days == 29
    assert client.get("/api/v1/batches").status_code == 200
    Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "expired" in failure(client.get("/api/v1/batches"), 401)
    assert "Expired" in librarian_client.get("/api/token/").text


def test_a_read_only_token_can_ask_but_not_change(librarian, batch, capsys):
    call_command("token", "librarian", "--read-only")
    client = holding(capsys.readouterr().out.strip())
    assert client.get(f"/api/v1/batches/{batch.pk}").status_code == 200
    asked = client.post("/api/v1/match?rule=ISBN", as_file(book()).read(), "application/marc")
    assert asked.status_code == 200
    assert "read-only" in failure(client.post(f"/api/v1/batches/{batch.pk}/commit"), 403)
    assert "read-only" in failure(client.delete("/api/v1/rules/ISBN"), 403)


def test_an_expiry_must_be_in_the_future(librarian):
    with pytest.raises(CommandError, match="--days must be from 1"):
        call_command("token", "librarian", "--days", "0")
