"""Step 1: an upload is kept, read and unpacked into a batch."""
