"""What this app contributes to the packages below it."""

from feeds.collections import finding
from imports.review.suppliers import SUPPLIERS

SUPPLIERS.register("collections", finding.suppliers)
