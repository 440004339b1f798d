import subprocess
from urllib.error import HTTPError

import psycopg
import pytest

from catalog.indexing import pending_words
from tests.faults.library import BATCH, STEPS, fetch
from tests.installation import Installation

pytestmark = pytest.mark.services

DROP_CONNECTIONS = """
SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
WHERE datname = current_database() AND pid <> pg_backend_pid()
"""


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_any_number_of_workers_share_the_matching_and_agree_with_sqlite(library, workers):
    # With the usual patience, no worker joins in merely by taking the job over.
    del library.env["DOVETAIL_JOB_PATIENCE"]
    (library.folder / "company").write_text(str(workers))
    started = {library.worker().pid for _ in range(workers)}
    library.open_site()
    library.ask("stage")
    library.assert_finished("stage")
    assert set(map(int, (library.folder / "matched").read_text().split())) == started
    assert library.plain("report", BATCH).stdout == library.expected["report"]
    for step in ("commit", "revert"):
        library.ask(step)
        library.assert_finished(step)


def test_jobs_survive_redis_restarting_empty(library):
    redis = library.plain.redis
    library.open_site()
    library.ask("stage")
    redis.stop()
    redis.start()
    worker = library.worker()
    library.assert_finished("stage")

    library.hold("writing", 3, 4)
    library.ask("commit")
    library.held()
    redis.stop()
    library.release()
    library.assert_finished("commit")

    library.ask("revert")
    assert library.job()[0] == "queued"
    redis.start()
    library.assert_finished("revert")
    assert worker.poll() is None
    library.assert_sound()


def test_a_command_resumes_when_its_connection_is_dropped(library, chance):
    for step in STEPS:
        library.hold_at_random(step, chance)
        command = library.start(*library.arguments(step))
        library.held()
        assert library.plain.sql(DROP_CONNECTIONS)
        library.release()
        assert command.wait(60) == 0
        library.assert_finished(step)
    library.assert_sound()


def test_the_same_site_and_worker_carry_on_after_the_database_restarts(library, postgres, chance):
    library.open_site()
    worker = library.worker()
    for step in STEPS:
        library.hold_at_random(step, chance)
        library.ask(step)
        library.held()
        postgres.stop()
        try:
            library.release()
            with pytest.raises(HTTPError, match="503"):
                fetch(f"{library.url}/healthz")
        finally:
            postgres.start()
        for _thread in range(10):
            library.api(f"batches/{BATCH}")
        library.assert_finished(step)
    assert worker.poll() is None
    library.assert_sound()


def test_hosts_that_start_together_on_an_empty_database_take_turns(postgres, tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with postgres.database() as url:
        hosts = [Installation(tmp_path / name, url) for name in "abc"]
        commands = [host.start("batches", "--json", **pipes) for host in hosts]
        assert [each.communicate(timeout=120) for each in commands] == [("[]\n", "")] * 3
        assert hosts[0].sql("SELECT count(*) FROM auth_group") == [(3,)]


def test_a_load_has_its_words_merged_into_the_index(library):
    with psycopg.connect(library.plain.database_url, autocommit=True) as own:
        own.execute("ALTER TABLE catalog_words SET (autovacuum_enabled = off)")
        library.run("load", library.vendor)
        left = own.execute("SELECT gin_clean_pending_list(%s)", [pending_words.INDEX]).fetchone()
    assert left == (0,)
    library.assert_sound()
