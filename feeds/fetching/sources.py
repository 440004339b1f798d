"""Where a feed fetches from, which only administrators set."""

from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import secrets
from core.remote import addresses
from core.remote.errors import BadAddress, RemoteError
from feeds.fetching import names, running
from feeds.models import Feed
from feeds.transports.choosing import TRANSPORTS, transport_for
from feeds.transports.folder import inside_root
from ils.models.connection import without_keys
from imports.refusal import Refusal
from records.messages import Message

_WEB = ("http", "https")


@dataclass(frozen=True, slots=True, kw_only=True)
class Source:
    address: str = field(repr=False)
    folders: str = ""
    username: str = ""
    secret: str = field(default="", repr=False)
    """A password or, for SFTP, a private key. Empty keeps the stored one."""
    forget_secret: bool = False
    insecure: bool = False


@transaction.atomic
def set_source(feed: Feed, source: Source) -> None:
    """Raises `ValidationError`, or `Refusal` while the feed is running."""
    running.require_idle(feed)
    feed.refresh_from_db()
    new = Feed(address=source.address.strip(), folders=source.folders.strip())
    unmoved = bool(feed.address) and new.address == feed.address
    try:
        _check_address(new, source.insecure)
        if "…" in new.address and not unmoved:
            raise BadAddress(Message("“…” stands for a hidden key. Enter the whole address."))
    except BadAddress as error:
        raise ValidationError({"address": str(error)}) from None
    _check_rest(new, source)
    if source.secret:
        feed.encrypted_secret = secrets.encrypt(source.secret)
    elif source.forget_secret or not new.scheme:
        feed.encrypted_secret = ""
    elif feed.encrypted_secret and not (unmoved and source.username == feed.username):
        message = Message(
            "The address or user name has changed. Enter the secret again, or forget it."
        )
        raise ValidationError({"secret": message})
    if new.place != feed.place:
        feed.host_key = feed.offered_key = ""
    if not unmoved:
        feed.address = without_keys(new.address) if new.scheme in _WEB else new.address
        feed.encrypted_url = "" if feed.address == new.address else secrets.encrypt(new.address)
    feed.folders, feed.username, feed.insecure = new.folders, source.username, source.insecure
    feed.next_run_at = feed.next_run_at or feed.run_after(timezone.now())
    feed.save()


def _check_address(new: Feed, insecure: bool) -> None:
    malformed = BadAddress(
        Message(
            "Write the address as sftp://HOST/FOLDER, or likewise with ftps://, ftp:// or https://."
        )
    )
    if not new.address or not unquote(new.address).isprintable() or new.scheme not in TRANSPORTS:
        raise malformed
    if new.scheme in _WEB:
        addresses.check(new.address, insecure)
    elif not new.scheme:
        if not inside_root(new.address).is_dir():
            raise BadAddress(Message("DOVETAIL_FEED_ROOT holds no such folder. Create it first."))
    else:
        try:
            parts = urlsplit(new.address)
        except ValueError:
            raise malformed from None
        if "@" in parts.netloc:
            raise BadAddress(
                Message("The address holds a user name or password. Give it without them.")
            )
        try:
            host = addresses.origin(f"https://{parts.netloc}")
        except BadAddress:
            raise malformed from None
        if parts.query or parts.fragment:
            raise malformed
        if new.scheme == "ftp" and not (insecure or host.loopback):
            raise BadAddress(
                Message(
                    "Others on the network can read and alter plain FTP. "
                    "Use sftp:// or ftps://, or allow it below."
                )
            )


def _check_rest(new: Feed, source: Source) -> None:
    errors = {}
    if new.folders and new.scheme in _WEB:
        errors["folders"] = Message("A web address names one file, so it has no folders.")
    elif not new.folders.isprintable() or any(".." in n.split("/") for n in new.folder_names):
        errors["folders"] = Message("Name folders below the address, separated by commas.")
    if not source.username.isprintable() or (new.scheme == "sftp" and not source.username):
        errors["username"] = Message("Give the user name that the vendor gave you.")
    if "PRIVATE KEY-----" in source.secret:
        from feeds.transports.sftp import private_key

        if new.scheme != "sftp" or private_key(source.secret) is None:
            errors["secret"] = Message("A private key is for SFTP, and must have no passphrase.")
    elif not source.secret.isprintable():
        errors["secret"] = Message("A password is one line of printable characters.")
    if errors:
        raise ValidationError(errors)


def test(feed: Feed) -> tuple[bool, str]:
    """Sign in and list, fetching nothing from a folder. Whether that worked, and a sentence."""
    if not feed.address:
        return False, Message("The feed has no address yet.")
    try:
        with transport_for(feed) as transport:
            files = [each for each in transport.listing() if not names.is_ignored(feed, each)]
    except (RemoteError, secrets.SecretUnreadable) as error:
        return False, str(error)
    finally:
        feed.refresh_from_db()
    return True, Message(
        "Connected. Files found: %(all)d. Matching a pattern: %(matched)d.",
        all=len(files),
        matched=sum(bool(names.role_of(feed, each)) for each in files),
    )


def confirm_host_key(feed: Feed, fingerprint: str) -> None:
    """Pin the key that the server last showed, if it has this fingerprint."""
    offered = feed.offered_key
    if not offered or offered.partition(" ")[2] != fingerprint.strip().rstrip("="):
        raise Refusal(
            Message(
                "That is not the fingerprint that the server showed. Test the feed, and compare."
            )
        )
    Feed.objects.filter(pk=feed.pk, offered_key=offered).update(host_key=offered, offered_key="")
    feed.refresh_from_db()
