"""Finding the one item that made a chunk fail, by trying the chunk again in halves."""

from collections.abc import Callable, Sequence

from django.db import transaction


def first_to_raise[T](
    kind: type[Exception], attempt: Callable[[Sequence[T]], object], items: Sequence[T]
) -> T | None:
    """It takes about as long as the chunk does, and all that the attempts write is rolled back.

    A half that passes stands until the end, because an item may fail only after an earlier one.
    """

    def raises(some: Sequence[T]) -> bool:
        try:
            with transaction.atomic():
                attempt(some)
        except kind:
            return True
        return False

    with transaction.atomic():
        while middle := len(items) // 2:
            items = items[:middle] if raises(items[:middle]) else items[middle:]
        found = items[0] if items and raises(items) else None
        transaction.set_rollback(True)
    return found
