"""Reading settings from the environment, and refusing a wrong one by name, with the remedy.

Every command starts here, so nothing connects anywhere, and a library is imported only for a
setting that is given. No message quotes a value that may hold a password.
"""
