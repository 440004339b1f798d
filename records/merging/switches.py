"""The switches of an overlay set that work inside fields, where no rule for a tag can reach."""

from enum import StrEnum


class SetSwitch(StrEnum):
    """Each value is a key in a set's dump and a column of its table. An absent key means off."""

    KEEP_NUMBERS = "keep_numbers"
    KEEP_AUTHORITY_LINKS = "keep_authority_links"
    DROP_FOREIGN_LINKS = "drop_foreign_links"
    KEEP_HOST_LINKS = "keep_host_links"
    KEEP_SCRIPTS = "keep_scripts"
    UPDATE_LINKS = "update_links"
    TELL_INSTITUTIONS = "tell_institutions"
    KEEP_LEADER = "keep_leader"
