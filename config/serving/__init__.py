"""Running the site: web server, worker, broker, logs and health checks."""
