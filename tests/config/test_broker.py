import shutil
from queue import Empty

import pytest
from kombu import Connection, Queue


@pytest.fixture
def queue(settings, tmp_path):
    options = {
        "data_folder_in": str(tmp_path / "messages"),
        "data_folder_out": str(tmp_path / "messages"),
        "control_folder": str(tmp_path / "control"),
    }
    with (
        Connection(transport=settings.CELERY_BROKER_TRANSPORT, transport_options=options) as broker,
        broker.SimpleQueue(Queue("jobs", routing_key="jobs"), no_ack=True) as queue,
    ):
        yield queue


def test_messages_arrive_once_in_order_and_are_not_kept(queue, tmp_path):
    for batch in range(20):
        queue.put({"batch": batch})

    assert [queue.get_nowait().payload["batch"] for _ in range(20)] == list(range(20))
    with pytest.raises(Empty):
        queue.get_nowait()
    assert list((tmp_path / "messages").iterdir()) == []


def test_a_message_cut_short_does_not_block_the_next(queue, tmp_path):
    (tmp_path / "messages" / "0_lost.jobs.msg").touch()
    queue.put({"batch": 7})
    assert queue.get_nowait().payload == {"batch": 7}


def test_the_queue_works_again_after_its_folder_is_lost(queue, tmp_path):
    shutil.rmtree(tmp_path / "messages")
    queue.put({"batch": 7})
    assert queue.get_nowait().payload == {"batch": 7}
