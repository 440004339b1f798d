"""Step 4: a batch is written to the catalogue, undone or cleaned."""
