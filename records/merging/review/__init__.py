"""What a merge would cost, and a reviewer's exceptions to it."""
