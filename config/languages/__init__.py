"""The language of a request, and the contributors' tools for the catalogues in config/locale."""
