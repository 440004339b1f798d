"""The transport for a feed's address. Each is imported when needed: paramiko is slow to load."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.utils.module_loading import import_string

from core.remote.errors import Untrusted
from feeds.models import Feed
from feeds.transports.interface import Transport

TRANSPORTS = {
    "sftp": "feeds.transports.sftp.Sftp",
    "ftps": "feeds.transports.ftp.Ftp",
    "ftp": "feeds.transports.ftp.Ftp",
    "https": "feeds.transports.https.Https",
    "http": "feeds.transports.https.Https",
    "": "feeds.transports.folder.Folder",
}


@contextmanager
def transport_for(feed: Feed) -> Iterator[Transport]:
    """A host key that nobody has confirmed is noted for an administrator."""
    stored = Feed.objects.filter(pk=feed.pk, address=feed.address)
    with closing(import_string(TRANSPORTS[feed.scheme])(feed)) as transport:
        try:
            yield transport
        except Untrusted as error:
            stored.update(offered_key=getattr(error, "offered", ""))
            raise
    if feed.offered_key:
        stored.update(offered_key="")
