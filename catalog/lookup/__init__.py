"""Which records have these identifiers: a scored JSON service, and a page for whole lists."""
