"""Setting up, testing and ending the connection."""

from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone

from catalog.models import SystemRecord
from core.db.messages import without_nul
from core.jobs import runner
from core.remote import addresses
from core.remote.errors import BadAddress, RemoteError
from core.secrets import SecretUnreadable
from ils.connection import turns
from ils.connection.sources import Finding, source_for
from ils.connection.syncing import mark_public_view
from ils.models import Connection, OaiIdentifier
from imports.refusal import Refusal
from records.messages import Message

KOHA, OAI = Connection.Kind.KOHA, Connection.Kind.OAI


class Invalid(Refusal):
    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


@dataclass(frozen=True, slots=True)
class Details:
    """What an administrator enters. An empty secret, or the address as shown, keeps the old one."""

    kind: str
    url: str = field(repr=False)
    client_id: str = ""
    secret: str = field(default="", repr=False)
    insecure: bool = False
    oai_prefix: str = ""
    oai_set: str = ""
    sync_minutes: int | None = None


def connect(details: Details) -> list[str]:
    """Store the connection, and return any warnings."""
    old = Connection.current()
    new = _built(details, old)
    new.next_sync_at = new.sync_after(timezone.now())
    if old is None:
        new.save()
        return []
    if _feed(old) == _feed(new):
        names = ["encrypted_url", "insecure", "client_id", "encrypted_secret", "sync_minutes"]
        retimed = old.sync_minutes != new.sync_minutes
        names += ["next_sync_at"] if retimed else []
        Connection.objects.update(**{name: getattr(new, name) for name in names})
        return []
    moved = addresses.origin(old.address) != addresses.origin(new.address)
    warnings: list[str] = []
    if moved and SystemRecord.objects.exists():
        new.next_sync_at = None
        warnings.append(
            Message(
                "The catalogue's system numbers came from %(old)s. If %(new)s is another system, "
                "a sync would replace records with others that have the same number there, and a "
                "send would aim at them. No sync is scheduled until you have run one.",
                old=addresses.origin(old.address),
                new=addresses.origin(new.address),
            )
        )
    _replace(new)
    return warnings


def disconnect() -> None:
    """Forget the address and the secret. The records and their numbers stay."""
    _replace(None)


def test() -> list[Finding]:
    connection = turns.connected()
    try:
        findings = source_for(connection).test()
    except (RemoteError, SecretUnreadable) as error:
        findings = [Finding(False, str(error))]
    kept = [[each.ok, without_nul(each.sentence)] for each in findings]
    Connection.objects.update(tested_at=timezone.now(), findings=kept)
    return findings


@transaction.atomic
def confirm_feed(person: str, *, complete: bool = True) -> None:
    """Record, or take back, that the feed hides no field."""
    connection = turns.connected()
    if connection.kind != OAI:
        raise Refusal(Message("Only an OAI-PMH feed needs confirming."))
    Connection.objects.update(
        confirmed_by=person if complete else "", confirmed_at=timezone.now() if complete else None
    )
    mark_public_view(not complete and OaiIdentifier.objects.exists())


def _replace(new: Connection | None) -> None:
    # Before the lock: a sync holds its job's row while it waits for the connection's.
    if (job := turns.under_way()) and job.kind == turns.SYNC:
        runner.cancel(job)
    with turns.one_at_a_time() as old:
        turns.all_turns().filter(kind=turns.SYNC).update(expires_at=timezone.now())
        OaiIdentifier.objects.all().delete()
        if new:
            new.save(force_update=True)
        else:
            old.delete()


def _built(details: Details, old: Connection | None) -> Connection:
    new = Connection(kind=details.kind, insecure=details.insecure)
    new.url = _address(details, old)
    if details.sync_minutes is not None:
        new.sync_minutes = details.sync_minutes
    elif old:
        new.sync_minutes = old.sync_minutes
    if details.kind == OAI:
        new.oai_prefix, new.oai_set = details.oai_prefix.strip(), details.oai_set.strip()
    else:
        new.client_id = details.client_id.strip()
        if not new.client_id:
            raise Invalid("client_id", Message("Give the client ID of an API key made in Koha."))
        new.encrypted_secret = _secret(details, old, new)
    for name, most in (("client_id", 200), ("oai_prefix", 100), ("oai_set", 200)):
        if len(value := getattr(new, name)) > most or not value.isprintable():
            raise Invalid(name, Message("Give one line of up to %(most)d characters.", most=most))
    return new


def _address(details: Details, old: Connection | None) -> str:
    url = details.url.strip().partition("#")[0]
    if old and url == old.address:
        url = _readable_url(old) or url
    if "…" in url:
        raise Invalid(
            "url", Message("Enter the whole address again, with its key in place of “…”.")
        )
    try:
        addresses.check(url, details.insecure)
    except BadAddress as error:
        raise Invalid("url", str(error)) from None
    if details.kind == KOHA:
        root = url.partition("?")[0].partition("/cgi-bin/koha")[0]
        return root.rstrip("/").removesuffix("/api/v1")
    # People paste the address at which they tried the feed, which ends in a request.
    path, _mark, query = url.partition("?")
    asked = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken")
    kept = [part for part in query.split("&") if part and part.partition("=")[0] not in asked]
    return f"{path}?{'&'.join(kept)}" if kept else path


def _secret(details: Details, old: Connection | None, new: Connection) -> str:
    if secret := details.secret.strip():
        if not secret.isprintable():
            raise Invalid("secret", Message("The secret has a control character. Copy it again."))
        new.secret = secret
        return new.encrypted_secret
    if not (old and old.encrypted_secret):
        raise Invalid("secret", Message("Give the secret of the API key."))
    # Otherwise whoever may edit the address could have the stored secret sent to themselves.
    if (_feed(old), old.client_id) != (_feed(new), new.client_id):
        raise Invalid(
            "secret", Message("The address or client ID has changed. Enter the secret again.")
        )
    return old.encrypted_secret


def _feed(connection: Connection) -> tuple[str, ...]:
    return connection.kind, _readable_url(connection), connection.oai_prefix, connection.oai_set


def _readable_url(connection: Connection) -> str:
    try:
        return connection.url
    except SecretUnreadable:
        return ""
