"""What screens share: page frames, routes and downloads."""
