"""Long work that shows progress, can be stopped and continued, and survives a crash.

A job has a kind, and each kind has one `Handler` (`kinds`). `runner` starts and steers jobs, and
hands the handler a `Lease`, through which it records its progress.
"""
