import pytest

from catalog.models import LibrarySystem
from ils.connection import connecting
from tests.ils.koha.steps import connect, held


def faults():
    return [each.sentence for each in connecting.test() if not each.ok]


def test_a_sound_connection_passes_and_changes_nothing(koha):
    koha.load(held(1, "952 $91$aCPL$yBK"))
    before = koha.export()
    assert faults() == []
    assert koha.export() == before


def test_the_preference_is_named(koha):
    koha.oauth = False
    [fault] = faults()
    assert "RESTOAuth2ClientCredentials" in fault


@pytest.mark.parametrize("permission", ["catalogue", "edit_catalogue", "editauthorities"])
def test_a_missing_permission_is_named(koha, permission):
    koha.permissions.remove(permission)
    [fault] = faults()
    assert f" {permission}." in fault


def test_a_wrong_secret_is_told_from_a_wrong_address(koha, server):
    connect(server, secret="mistyped")
    [fault] = faults()
    assert "client ID and secret" in fault
    connect(server, url=f"{server.url}/opac")
    [fault] = faults()
    assert "address of the staff site" in fault


def test_the_address_of_the_api_itself_does_as_well(koha, server):
    connect(server, url=f"{server.url}/api/v1/")
    assert faults() == []


def test_what_an_older_koha_cannot_do_is_said_but_is_no_fault(koha):
    koha.old, koha.metadata_filter = True, False
    findings = connecting.test()
    assert all(each.ok for each in findings)
    assert "complete sync" in findings[-2].sentence
    assert "cannot merge" in findings[-1].sentence


def test_numbers_set_up_for_another_system_are_a_fault(koha):
    LibrarySystem.objects.update_or_create(pk=1, defaults={"name": "sierra"})
    [fault] = faults()
    assert "dovetail system koha" in fault
