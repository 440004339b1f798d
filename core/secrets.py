"""Passwords and keys for other systems, encrypted so that the database alone does not give them."""

from base64 import urlsafe_b64encode
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils.crypto import salted_hmac

from records.messages import Message

if TYPE_CHECKING:
    from cryptography.fernet import MultiFernet


class SecretUnreadable(Exception):
    """The message gives the cause and the remedy."""


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(token: str) -> str:
    from cryptography.fernet import InvalidToken

    try:
        return _cipher().decrypt(token.encode()).decode()
    except InvalidToken:
        raise SecretUnreadable(
            Message(
                "A stored secret was encrypted with another key, as happens when a backup is "
                "restored elsewhere or a worker has its own data folder. Give every process the "
                "same DOVETAIL_ENCRYPTION_KEY, or have an administrator enter the secret again."
            )
        ) from None


def _cipher() -> MultiFernet:
    # Imported late, because every command loads the models that hold secrets.
    from cryptography.fernet import Fernet, MultiFernet

    # The installation's own key stays in the list, so that setting a shared one loses nothing.
    keys = filter(None, [settings.DOVETAIL_ENCRYPTION_KEY, str(settings.SECRET_KEY)])
    digests = (salted_hmac("dovetail.secrets", "", key, algorithm="sha256") for key in keys)
    return MultiFernet([Fernet(urlsafe_b64encode(each.digest())) for each in digests])
