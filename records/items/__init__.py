"""Items: `fields` reads and places them, and `changes` follows them between two versions."""
