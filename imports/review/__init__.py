"""Step 3: people filter, edit and decide staged records."""
