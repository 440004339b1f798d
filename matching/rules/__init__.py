"""A matching rule as a value: its JSON, its wording, the shipped rules and Koha's."""
