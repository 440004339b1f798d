"""Asking other servers: which addresses are allowed, and an HTTP client with limits."""
