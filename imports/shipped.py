"""Installing the overlay sets that come with Dovetail."""

from catalog.models import Shipped
from imports.models import OverlaySet
from imports.shipped_overlay_sets import KEEP_LOCAL_WORK, SHIPPED_SETS


def install_overlay_sets() -> None:
    """Add the shipped sets that are new here, and replace those that the library never edited."""
    sets = OverlaySet.objects
    for name, shipped in SHIPPED_SETS.items():
        first_time = Shipped.claim(f"overlay {name}")
        held = sets.filter(name=name).first()
        if held is None and first_time:
            default = shipped.rules is KEEP_LOCAL_WORK and not sets.filter(is_default=True).exists()
            OverlaySet(name=name, is_default=default).take(shipped)
        elif held and held.new_version:
            received = held.shipped_version or shipped.first_version
            if held.version in (received, shipped.version):
                held.take(shipped)
