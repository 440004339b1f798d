"""The live link to the library system: setting it up, and syncing from any kind of source."""
