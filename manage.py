#!/usr/bin/env python
"""The `dovetail` command, under the name Django developers expect."""

from config.cli import main

if __name__ == "__main__":
    main()
