"""From a record to its index entries: definitions, plans, keys and words."""
