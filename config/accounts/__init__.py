"""The first user and the roles."""
