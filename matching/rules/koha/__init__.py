"""Rules from an SQL dump of Koha: text to statements, statements to rows, rows to rules."""
