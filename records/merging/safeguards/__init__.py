"""What no merge may cost a record, whichever policy decides it."""
