"""How each language writes a date and a time, on the admin's pages and on ours."""
