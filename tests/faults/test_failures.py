import resource
import subprocess

import pytest

from tests.faults.library import BATCH, STEPS, contents

FULL = """
CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END $$;
CREATE TRIGGER no_room BEFORE INSERT ON catalog_recordversion
    FOR EACH ROW WHEN (NEW.position = 300) EXECUTE FUNCTION no_room()
"""
RECORD_300 = f"batch_id = {BATCH} AND position = 300"


def test_a_record_that_raises_is_placed_and_the_job_can_be_tried_again(library):
    library.open_site()
    library.worker()
    (library.folder / "poison").write_text("300")
    library.ask("stage")
    state, error = library.settled()
    assert state == "failed"
    assert error.startswith("Record 300: ")
    assert "ValueError: poisoned" in error
    (library.folder / "poison").unlink()
    library.ask("resume")
    library.assert_finished("stage")

    library.plain.sql(
        f"CREATE TABLE kept AS SELECT data FROM imports_stagedrecord WHERE {RECORD_300}"
    )
    damage = "UPDATE imports_stagedrecord SET data = {} WHERE " + RECORD_300
    library.plain.sql(damage.format("substr(data, 2)"))
    library.ask("commit")
    state, error = library.settled()
    assert (state, error.partition(":")[0]) == ("failed", "Record 300")
    assert error.encode() in library.api(f"batches/{BATCH}")
    library.plain.sql(damage.format("(SELECT data FROM kept)"))
    library.ask("resume")
    library.assert_finished("commit")
    library.assert_sound()


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="Only Linux has prlimit")
def test_a_full_disk_stops_a_command_with_a_remedy_and_loses_nothing(library):
    library.run(*library.arguments("stage"))
    for step in ("commit", "revert"):
        if library.plain.database_url:
            library.plain.sql(FULL)
        library.hold("writing", 3, 4)
        command = library.start(step, BATCH, stderr=subprocess.PIPE)
        pid = library.held()
        if not library.plain.database_url:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, 0))
        library.release()
        [line] = command.communicate(timeout=60)[1].splitlines()
        assert command.returncode == 1
        assert "free disk space" in line
        part_way = contents(library.plain)["catalogue"]
        assert all(part_way != library.expected[each]["catalogue"] for each in STEPS)

        if library.plain.database_url:
            assert library.job()[0] == "failed"
            assert library.job()[1].startswith("Records 2")
            library.plain.sql("DROP FUNCTION no_room CASCADE")
            library.run("resume", BATCH)
        else:
            # There was no room even to note the failure, so a worker finds the job abandoned.
            worker = library.worker()
            library.settled()
            worker.kill()
        library.assert_finished(step)
    library.assert_sound()
