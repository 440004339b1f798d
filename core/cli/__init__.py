"""What management commands share: output, progress bars and exit codes."""
