"""Working out a job's next chunks in other processes, while it writes the chunk in hand."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import cycle

from core.processes import NoAnswer, SecondProcess


def worked_ahead[C, T](
    work: Callable[[C], T], chunks: Iterable[C], processes: Sequence[SecondProcess]
) -> Iterator[tuple[C, T]]:
    """Each chunk with what `work` makes of it, in order.

    `work` may read the database but not write, and may run before the earlier chunks are written.
    If a process is missing or dies, its share is done here.
    """
    waiting: deque[tuple[C, SecondProcess]] = deque()

    def collect() -> tuple[C, T]:
        chunk, process = waiting.popleft()
        try:
            return chunk, process.result()
        except NoAnswer:
            return chunk, work(chunk)

    try:
        for chunk, process in zip(chunks, cycle(processes or [SecondProcess()])):
            done = collect() if waiting and waiting[0][1] is process else None
            process.submit(work, chunk)
            waiting.append((chunk, process))
            if done:
                yield done
        while waiting:
            yield collect()
    finally:
        for process in processes:
            process.stop()
