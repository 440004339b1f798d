"""Harvesting over OAI-PMH 2.0, which Evergreen, FOLIO, Alma and Koha all offer."""
