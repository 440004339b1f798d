"""How well a rule does on pairs whose answer is known, and which points would do better."""
