"""Rules from Koha's SQL dump or YAML: text to statements, statements to rows, rows to rules."""
