"""The rule editor: a draft of what was typed, the forms that show it, and the test bench."""
