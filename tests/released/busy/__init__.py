"""A library in the middle of its work, with every kind of batch in every state."""
