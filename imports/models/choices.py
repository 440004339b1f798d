from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import override

from records.messages import Message


class Outcome(TextChoices):
    """What matching concluded."""

    MATCHED = "matched", _("Matched")
    NEW = "new", _("New")
    REVIEW = "review", _("Needs review")
    DUPLICATE = "duplicate", _("Repeat in file")
    INVALID = "invalid", _("Damaged")


class Reason(TextChoices):
    """Why a record needs a person."""

    TIE = "tie", _("Several catalogue records match equally well.")
    CONTESTED = "contested", _("Another record in this file matches the same catalogue record.")
    TOO_COMMON = "too_common", _("Key too common: too many records share it to compare them all.")
    LOCKED = "locked", _("The catalogue record is locked against overlay.")
    EDITED = "edited", _("The catalogue record has changed since it was matched.")
    GAINED = "gained", _("The catalogue has gained a matching record since this file was staged.")
    GONE = "gone", _("The chosen catalogue record has been removed.")
    DIVERGED = "diverged", _("The catalogue record that it matched was edited, and now differs.")
    POORER = "poorer", _("Its description is poorer than ours.")
    WITHDRAWN = "withdrawn", _("The sender withdraws this record, which we hold.")
    WITHDRAWN_LATER = "withdrawn_later", _("A later record in this file withdraws it.")
    HAS_ITEMS = "has_items", _("The catalogue record has items, so it cannot be removed.")
    BORDERLINE = "borderline", _("The best candidate is doubtful.")
    SAME_LINK = "same_link", _("The catalogue has this title with the same link.")
    NEAR_REPEAT = "near_repeat", _("It may repeat an earlier record in this file.")
    FIELD_DISPUTED = "field_disputed", _("The vendor has changed a field that we changed too.")
    OTHER_TITLE = "other_title", _("The vendor's number now seems to be another title's.")
    SAME_NUMBER = "same_number", _("An earlier record in this file has the same vendor's number.")
    RENUMBERED = "renumbered", _("The collection has this record under another number.")
    CUT_SHORT = "cut_short", _("The file seems to break off in this record.")
    JOINED_SINCE = "joined_since", _("It has joined the collection since this file was staged.")
    MEMBER_GONE = "member_gone", _("This title's record has been removed from the catalogue.")
    LATER_FILE = "later_file", _("A later file of this collection has been imported since.")
    TRUNCATED = "truncated", _("The set lacks so many titles that it has probably been cut short.")
    UNREAD = "unread", _("The set could not be read whole, so it may have this title after all.")
    MERGED_AWAY = (
        "merged_away",
        _("The record that it was merged into waits too, or lacks one of its links."),
    )
    OTHER_PROVIDER = "other_provider", _("It names none of the links that the collection gave.")
    HOLDINGS = "holdings", _("It is a holdings record. Dovetail does not import those.")
    NUMBER_TAKEN = "number_taken", _("Its number in the library system is another record's here.")
    OTHER_NUMBER = "other_number", _("The library system has the two under different numbers.")
    BOTH_CHANGED = "both_changed", _("It was changed both here and in the library system.")
    SYSTEM_EDITED = "system_edited", _("It was removed here, but edited in the library system.")
    SYSTEM_REMOVED = "system_removed", _("It was changed here, but deleted in the library system.")
    OTHER_TYPE = "other_type", _("The rule is for another type of record.")
    OTHER_FORMAT = (
        "other_format",
        _("The catalogue record is in another format, so this one cannot overlay it."),
    )

    @property
    def message(self) -> Message:
        """The label, for storing."""
        with override(None):
            return Message(str(self.label))


class Action(TextChoices):
    """What an import is to do with a record, by the batch's settings or by a person's decision."""

    REPLACE = "replace", _("Overlay the catalogue record")
    ADD = "add", _("Add as a new record")
    IGNORE = "ignore", _("Skip")
    KEEP = "keep", _("Keep our description, and take numbers, links and items")
    REMOVE = "remove", _("Remove the catalogue record")
    UNLINK = "unlink", _("Remove this vendor's links")


OVERLAYS = (Action.REPLACE, Action.KEEP)
WITHDRAWALS = (Action.REMOVE, Action.UNLINK)
ON_TARGET = (*OVERLAYS, *WITHDRAWALS)
MATCH_ACTIONS = [(each.value, each.label) for each in (Action.REPLACE, Action.ADD, Action.IGNORE)]
NO_MATCH_ACTIONS = MATCH_ACTIONS[1:]


class IfPoorer(TextChoices):
    """What follows when a match's description is poorer than the catalogue record's."""

    REVIEW = "review", _("Send it to review")
    KEEP = "keep", _("Keep our description, and take numbers, links and items")
    OVERLAY = "overlay", _("Overlay anyway")


class Status(TextChoices):
    """What commit did."""

    ADDED = "added", _("Added")
    REPLACED = "replaced", _("Overlaid")
    UNCHANGED = "unchanged", _("Unchanged")
    IGNORED = "ignored", _("Skipped")
    WITHDRAWN = "withdrawn", _("Withdrawn")
