"""Collections and their members, and feeds."""

from feeds.models.collection import Collection, Member, MemberChange
from feeds.models.feed import Digest, Feed
from feeds.models.feed_file import FeedFile

__all__ = ["Collection", "Digest", "Feed", "FeedFile", "Member", "MemberChange"]
