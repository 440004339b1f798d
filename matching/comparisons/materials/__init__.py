"""What tells two scores, recordings, maps, serials or articles apart."""
