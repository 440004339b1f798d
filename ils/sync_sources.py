"""The kinds of connection. Imported only when one is used."""
