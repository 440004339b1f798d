"""The ways of deciding a merge: by an overlay set, for a collection, and so on."""
