from datetime import UTC, datetime

import pytest
from django.contrib.auth.models import Group, Permission, User
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from config import navigation
from config.accounts import roles
from config.serving import views

pytestmark = pytest.mark.django_db


def sign_in(client, username, password="pw"):
    return client.post("/login/", {"username": username, "password": password})


def test_a_visitor_is_sent_to_sign_in(client):
    assert client.get("/").url == "/login/?next=/"


def test_a_role_is_enough_to_sign_in(client, administrator):
    assert not administrator.is_staff
    assert sign_in(client, "administrator").url == "/"
    assert client.get(reverse("admin:auth_user_changelist")).status_code == 200


def test_someone_with_no_role_is_told_why_they_cannot_sign_in(client):
    User.objects.create_user("newcomer", password="pw")
    assert "no role yet" in sign_in(client, "newcomer").text


def test_losing_a_role_ends_access_at_once(administrator, administrator_client):
    administrator.groups.clear()
    assert administrator_client.get("/").url == "/login/?next=/"


def test_five_failures_lock_one_user_until_unlocked(client, administrator_client):
    user = User.objects.create_superuser("forgetful", password="pw")
    assert [sign_in(client, "forgetful", "no").status_code for _ in range(5)] == [200] * 4 + [429]
    assert "15 minutes" in sign_in(client, "forgetful").text
    assert sign_in(client, "administrator").status_code == 302

    administrator_client.post(
        reverse("admin:auth_user_changelist"), {"action": "unlock", "_selected_action": user.pk}
    )
    assert sign_in(client, "forgetful").status_code == 302


def test_the_groups_of_the_roles_cannot_be_edited_or_deleted(administrator_client):
    role = Group.objects.get(name=roles.STAFF)
    own = Group.objects.create(name="Serials")
    for view in ("admin:auth_group_change", "admin:auth_group_delete"):
        for group, status in ((role, 403), (own, 302)):
            url = reverse(view, args=[group.pk])
            response = administrator_client.post(url, {"name": "Renamed", "post": "yes"})
            assert response.status_code == status


def test_syncing_takes_back_a_permission_that_is_not_the_roles(staff):
    staff.groups.get().permissions.add(Permission.objects.get(codename="add_user"))
    roles.sync()
    assert not staff.has_perm("auth.add_user")


def test_the_sidebar_marks_only_the_current_page(rf, administrator):
    request = rf.get(reverse("admin:auth_user_add"))
    request.user = administrator
    items = [item for section in navigation.sidebar(request) for item in section["items"]]
    assert [item["title"] for item in items if item["active"]] == ["Users"]


def test_an_unknown_address_is_not_found_rather_than_sent_to_sign_in(client):
    response = client.get("/api/v0/nothing")
    assert response.status_code == 404
    assert "no page at this address" in response.text


def test_an_unknown_host_name_is_refused_with_the_remedy(client):
    response = client.get("/login/", headers={"host": "elsewhere.example"})
    assert response.status_code == 400
    assert "DOVETAIL_ALLOWED_HOSTS" in response.text


def test_the_error_page_needs_no_database(rf, django_assert_num_queries):
    with django_assert_num_queries(0):
        assert b"Something went wrong" in views.server_error(rf.get("/")).content


def test_editing_a_user_shows_no_hash_and_keeps_the_password(administrator_client, staff):
    address = reverse("admin:auth_user_change", args=[staff.pk])
    page = administrator_client.get(address).text
    assert reverse("admin:auth_user_password_change", args=[staff.pk]) in page
    assert "salt" not in page
    assert administrator_client.post(address, {"username": "renamed"}).status_code == 302
    assert User.objects.get(username="renamed").check_password("pw")


@pytest.mark.parametrize(
    ("language", "written"),
    [("en", "4 Mar 2025, 15:06"), ("de", "04.03.2025, 15:06"), ("fr", "04/03/2025 15:06")],
)
def test_a_time_reads_the_same_on_the_admins_pages_and_ours(
    administrator_client, staff, language, written
):
    at = datetime(2025, 3, 4, 15, 6, tzinfo=UTC)
    User.objects.filter(pk=staff.pk).update(last_login=at)
    users = administrator_client.get("/auth/user/", headers={"accept-language": language})
    assert written in users.text
    with translation.override(language):
        assert render_to_string("dovetail/_when.html", {"at": at}).strip() == written
