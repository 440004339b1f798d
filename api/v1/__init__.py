"""The routes under /api/v1/. Each calls what its screen calls, and needs the same permission."""
