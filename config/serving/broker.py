"""kombu's filesystem transport, made safe for a reader and a writer running at once.

The stock transport creates a message file and then fills it, so a polling worker can take it
while it is still empty. It also passes each message through the system's temporary folder.
"""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    @property
    def folder(self) -> Path:
        """Made whenever it is missing, so that losing the queue never needs a restart."""
        folder = Path(self.data_folder_in)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        Path(self.control_folder).mkdir(parents=True, exist_ok=True)

    def _put(self, queue: str, payload: object, **kwargs: Any) -> None:  # type: ignore[override]
        draft = self.folder / f"{time.time_ns()}_{uuid.uuid4()}.draft"
        draft.write_text(dumps(payload), encoding="utf-8")
        draft.rename(draft.with_suffix(f".{queue}.msg"))

    def _size(self, queue: str) -> int:
        return len(list(self.folder.glob(f"*.{queue}.msg")))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in sorted(self.folder.glob(f"*.{queue}.msg")):
            try:
                content = path.read_bytes()
                path.unlink()  # of several workers, only one can succeed here
                return loads(content)
            except FileNotFoundError, ValueError:
                # Taken by another worker, or cut short by a power failure: jobs are sent again.
                continue
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
