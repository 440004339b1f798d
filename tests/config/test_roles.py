import pytest
from django.contrib.auth.models import User

from config import navigation

EVERYONE = ["staff", "librarian", "administrator"]


@pytest.mark.parametrize(
    ("permission", "holders"),
    [
        ("catalog.view_catalogrecord", EVERYONE),
        ("matching.view_matcher", EVERYONE),
        ("imports.add_batch", EVERYONE),
        ("api.add_token", EVERYONE),
        ("catalog.change_lookupscore", EVERYONE[1:]),
        ("matching.change_matcher", EVERYONE[1:]),
        ("catalog.delete_index", EVERYONE[1:]),
        ("imports.review_batch", EVERYONE[1:]),
        ("imports.commit_batch", EVERYONE[1:]),
        ("imports.revert_batch", EVERYONE[1:]),
        ("imports.load_catalog", EVERYONE[1:]),
        ("auth.view_user", EVERYONE[2:]),
        ("auth.change_group", EVERYONE[2:]),
    ],
)
@pytest.mark.usefixtures(*EVERYONE)
def test_each_permission_belongs_to_the_right_roles(permission, holders):
    assert {
        user.username
        for user in User.objects.with_perm(
            permission, backend="django.contrib.auth.backends.ModelBackend"
        )
    } == set(holders)


@pytest.mark.parametrize(
    ("role", "count"), [("staff", 18), ("librarian", 19), ("administrator", 22)]
)
@pytest.mark.django_db
def test_the_sidebar_offers_each_role_the_pages_it_can_open(request, rf, role, count):
    client = request.getfixturevalue(f"{role}_client")
    visit = rf.get("/")
    visit.user = request.getfixturevalue(role)
    links = [item["link"] for section in navigation.sidebar(visit) for item in section["items"]]
    assert [client.get(link).status_code for link in links] == [200] * count


def test_a_librarian_is_refused_the_user_screens_with_an_explanation(librarian_client):
    response = librarian_client.get("/auth/user/")
    assert response.status_code == 403
    assert "Your role does not allow this" in response.text
