"""What this app contributes to the packages below it."""

from catalog.indexing import index_use
from matching.rules.index_use import by_rules

index_use.USERS.register("rules", by_rules)
