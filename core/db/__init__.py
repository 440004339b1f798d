"""Getting the best out of either database."""
