"""The REST API and its tokens.

Only `api.v1` imports django-ninja, and only the URLs import that, so commands start without it.
"""
