"""Collections and their members, and feeds."""

from feeds.models.collection import Collection, Member, MemberChange

__all__ = ["Collection", "Member", "MemberChange"]
