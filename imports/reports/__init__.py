"""What a batch did, as report lines and downloads."""
