"""What can be wrong with a file, with one record in it, or with a record on its way out."""

from records.messages import Message, joined

ASK_AGAIN = Message("Ask the sender for a new copy of the record.")
CHOOSE_ENCODING = Message("Choose the encoding and stage again.")
FETCH_AGAIN = Message("Download or export the file again.")
IF_MISREAD = Message("If that is wrong, choose the encoding and stage again.")
UNPACK = Message("Unpack it yourself and use the record files inside.")


class UnreadableFile(ValueError):
    """The file holds no records, or the format or encoding asked for is unknown."""


class NoRecordsError(UnreadableFile):
    """The file is of some other kind. `kind` is a sentence, and `head` is how the file starts."""

    def __init__(self, kind: str, detail: str = "", head: bytes = b"") -> None:
        advice = Message(
            "Use a file of MARC (ISO 2709), MARCXML, MARC-in-JSON, MarcEdit text, Aleph "
            "sequential or PICA+ records, as it is or in zip, tar or gzip."
        )
        super().__init__(joined([kind, detail or advice]))
        self.head = head


class DamageError(Exception):
    """One record cannot be read."""

    def __init__(self, cause: str, remedy: str = ASK_AGAIN, *, place: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.place = place

    @property
    def advice(self) -> str:
        """The cause, and then the remedy."""
        return Message("%(cause)s. %(remedy)s", cause=self.cause, remedy=self.remedy)


def deletion(identifier: str) -> str:
    if identifier:
        return Message("the source has deleted %(identifier)s", identifier=identifier)
    return Message("the source has deleted it")


class DeletedError(DamageError):
    """In a record's place, an OAI-PMH response says that the source has deleted it."""

    def __init__(self, identifier: str) -> None:
        super().__init__(deletion(identifier), Message("Stage the file to withdraw your copy."))
        self.identifier = identifier


class DoesNotFitError(Exception):
    """A format cannot hold this record. The message gives cause and remedy."""
