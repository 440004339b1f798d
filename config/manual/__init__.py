"""The manual in docs/, served by the site, and the page of it that explains each screen."""
