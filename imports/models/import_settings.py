from collections.abc import Mapping
from dataclasses import dataclass, field

from imports.models.choices import Action, IfPoorer
from imports.models.overlay import OverlaySet
from imports.models.template import ModificationTemplate
from matching.models import Matcher
from records.items.fields import ItemAction


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportSettings:
    """How a file is to be read, matched and imported.

    With no rule or overlay set the default is used, and with no format or encoding it is detected.
    """

    rule: Matcher | None = None
    on_match: Action = Action.REPLACE
    no_match: Action = Action.ADD
    if_poorer: IfPoorer = IfPoorer.REVIEW
    item_action: ItemAction = ItemAction.ALWAYS_ADD
    overlay_set: OverlaySet | None = None
    template: ModificationTemplate | None = None
    own_records: bool = False
    collection: str = ""
    """The name of the vendor collection that the file belongs to. It is made on first use."""
    complete: bool = False
    """The file is the collection's whole set, so the members that it lacks are withdrawn."""
    deletes: bool = False
    """Every record in the file is withdrawn."""
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    """For a title list: from values of `records.lists.columns.Role` to headings."""
    profile: str = ""
    """The name of the profile that these started from."""
    format: str = ""
    encoding: str = ""
    comment: str = ""
