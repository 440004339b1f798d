"""Step 2: each record is matched, and its outcome is planned."""
