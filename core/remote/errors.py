"""What can go wrong on the way. A message names a host, never a path, which may hold a key."""


class RemoteError(Exception):
    """The message gives the cause and the remedy, and may be shown to anybody."""


class BadAddress(RemoteError):
    pass


class Unreachable(RemoteError):
    """The request was surely not sent."""


class Untrusted(Unreachable):
    """The server's certificate could not be verified."""


class Busy(RemoteError):
    """The server went on putting the request off, so it was not carried out."""


class Redirected(RemoteError):
    """The server pointed to a place to which the request may not follow."""


class ReplyLost(RemoteError):
    """The request may have been carried out."""


class TooSlow(ReplyLost):
    pass


class TooLarge(ReplyLost):
    pass
