import json

import pytest

from tests.config.test_upgrade import Released, sql, within
from tests.released.busy.observing import FOLDER, observe
from tests.released.observing import succeed

RELEASES = sorted(path.name.removesuffix(".sqlite3.gz") for path in FOLDER.glob("*.sqlite3.gz"))


def assert_as_recorded(seen, release):
    expected = json.loads((FOLDER / f"{release}.json").read_text(encoding="utf-8"))
    differing = [
        step for step in expected if within(seen.get(step), expected[step]) != expected[step]
    ]
    for step in differing:
        assert within(seen.get(step), expected[step]) == expected[step], (
            f"The step “{step}” differs. Later ones that do: {differing[1:]}"
        )


@pytest.mark.parametrize("release", RELEASES)
def test_a_busy_library_goes_on_where_it_left_off(release, tmp_path):
    dovetail = Released(tmp_path / "home", f"{FOLDER.name}/{release}")
    assert sql(dovetail.database, "SELECT substr(password, 1, 1) FROM auth_user") == [("!",)]
    assert sql(dovetail.database, "SELECT * FROM api_token") == []
    assert_as_recorded(observe(dovetail), release)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_a_busy_librarys_backup_is_restored_whole_on_either_database(release, dovetail):
    succeed(dovetail, "restore", FOLDER / f"{release}.backup.zip")
    assert_as_recorded(observe(dovetail), release)
