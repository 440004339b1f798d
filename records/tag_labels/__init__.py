"""Labels for tags. A `!` marks a tag that may not repeat; an X stands for any digit."""
