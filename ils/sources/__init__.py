"""The batches that the library system gives rise to: its exports, its own records, conflicts."""
