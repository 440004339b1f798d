"""The safeguards, in the order in which they run for every policy.

Most amend the offer so that it carries what is ours. Weaving then needs no exceptions, a rule that
protects a tag still has the last word, and a second merge changes nothing.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from records.merging.draft import Draft
from records.merging.safeguards import authority_links, groups, links, numbers, ownership, scripts
from records.merging.switches import SetSwitch


class Safeguard(Enum):
    NUMBERS = auto()
    LINKS = auto()
    AUTHORITY_LINKS = auto()
    SCRIPTS = auto()
    COPY_DATA = auto()
    FIELD_LINKS = auto()
    ITEMS = auto()


class Step(NamedTuple):
    """`amend` works on the draft and `mend` on the assembled lines, if the set has the `switch`."""

    name: Safeguard
    switch: SetSwitch | None = None
    amend: Callable[[Draft], None] | None = None
    mend: Callable[[Draft, list[str]], list[str]] | None = None


SAFEGUARDS = (
    Step(Safeguard.NUMBERS, SetSwitch.KEEP_NUMBERS, numbers.keep_numbers),
    Step(Safeguard.LINKS, SetSwitch.UPDATE_LINKS, links.keep_links),
    Step(Safeguard.AUTHORITY_LINKS, SetSwitch.KEEP_AUTHORITY_LINKS, authority_links.keep_links),
    Step(Safeguard.SCRIPTS, SetSwitch.KEEP_SCRIPTS, scripts.keep_scripts),
    Step(Safeguard.COPY_DATA, SetSwitch.TELL_INSTITUTIONS, ownership.tell_institutions),
    Step(Safeguard.COPY_DATA, SetSwitch.KEEP_HOST_LINKS, ownership.hold_host_links),
    # This is for $8. The 880s that $6 ties to a field are moved with it by `linkage.assemble`.
    Step(Safeguard.FIELD_LINKS, mend=groups.keep_groups_apart),
    # `Lookup` ranks a rule that protects them above those of any set.
    Step(Safeguard.ITEMS),
)
