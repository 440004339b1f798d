"""A feed that is killed while it fetches, stages and imports a vendor's files."""

from tests.faults.library import contents
from tests.feeds.servers import PASSWORD, USER, ftp_server
from tests.feeds.vendors import put, titles
from tests.server import eventually

ADD_FEED = """
from tests.feeds.vendors import add_feed
limits = dict.fromkeys(("most_added", "most_overlaid", "most_withdrawn"), 1000)
add_feed({!r}, {!r}, self_approve=True, **limits)
"""


def taken(library):
    found = contents(library.plain)
    found["jobs"] = [job for job in found["jobs"] if job[0] in ("stage", "commit")]
    return found | {
        "files": library.plain.sql("SELECT name, state FROM feeds_feedfile ORDER BY name"),
        "batches": library.plain.sql("SELECT file_name, state FROM imports_batch ORDER BY id"),
        "members": library.plain.sql("SELECT key, record_id FROM feeds_member ORDER BY 1"),
    }


def test_a_killed_feed_takes_each_file_once(empty, calm, chance, tmp_path):
    vendor = tmp_path / "vendor"
    put(vendor, "20260101.mrc", titles(*range(1, 161)))
    put(vendor, "20260102.mrc", titles(*range(81, 241), note="/moved"))
    put(vendor, "20260103-delete.mrc", titles(*range(1, 11)))
    with ftp_server(vendor) as server:
        for library in (calm, empty):
            library.env["DOVETAIL_FEED_SETTLE_SECONDS"] = "0"
            login = {"username": USER, "secret": PASSWORD}
            library.run("shell", "--command", ADD_FEED.format(server.address, login))
        calm.run("feeds", "run")
        # The checkpoints of a file's staging and import count as the feed's own.
        for _time in range(2):
            empty.hold("taking", chance.randint(1, 18), chance.randint(1, 14))
            empty.kill(empty.start("feeds", "run"))
        empty.worker()
        eventually(lambda: not empty.unfinished())

    expected, found = taken(calm), taken(empty)
    assert [state for _name, state in expected["batches"]] == ["committed"] * 3
    assert len(expected["catalogue"]) == 230
    for name, rows in expected.items():
        assert found[name] == rows, name
    empty.assert_sound()
