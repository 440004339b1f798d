"""Runs the real `dovetail` command, in its own process, on its own data folder."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"


@dataclass(frozen=True)
class Installation:
    home: Path

    def __call__(self, *args, env=None, **options):
        """Run a command to its end. Options are those of `subprocess.run`."""
        defaults = {"capture_output": True, "text": True, "timeout": 300}
        if "input" not in options:
            defaults["stdin"] = subprocess.DEVNULL
        return subprocess.run(
            self._command(args), env=self._environment(env), check=False, **defaults | options
        )

    def start(self, *args, env=None, **options):
        """Start a command. Options are those of `subprocess.Popen`."""
        defaults = {"text": True, "stdin": subprocess.DEVNULL}
        return subprocess.Popen(
            self._command(args), env=self._environment(env), **defaults | options
        )

    def _command(self, args):
        return [sys.executable, str(MANAGE), *map(str, args)]

    def _environment(self, extra):
        return {**os.environ, "DOVETAIL_HOME": str(self.home), "DATABASE_URL": "", **(extra or {})}
