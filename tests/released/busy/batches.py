from enum import IntEnum


class Stored(IntEnum):
    """The batches that `sample` makes, by their numbers."""

    # Imported, unless the name says otherwise.
    LOAD = 1
    JANUARY = 2
    FEBRUARY = 3
    TITLE_LIST = 4
    BEFORE_NAMED_UNDO = 5
    NAMED_UNDO_UNDONE = 6
    UNDONE = 7
    IMPORTED_AGAIN = 8
    ONE_RECORD_UNDONE = 9
    CLEANED = 10
    DISCARDED = 11
    DUPLICATES = 12
    REFRESH = 13
    # Waiting.
    CONFLICTS = 14
    MARCH = 15
    NEXT_TITLE_LIST = 16
    OWN_RECORDS = 17
    KOHA_BIBLIO = 18
    VENDOR = 19
    DELETE_FILE = 20

    def __str__(self):
        return f"batch {self.value} ({self.name.lower().replace('_', ' ')})"
