"""The long run: `make fuzz`. It works in a database of its own."""

import argparse
import itertools
import os
import signal
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

import django
from django.core.management import call_command

# Counting calls cannot see into a regular expression, so the long run also watches the processor.
MOST_CPU_SECONDS = 10


def _arguments(names):
    parser = argparse.ArgumentParser(prog="make fuzz ARGS=", description=__doc__)
    parser.add_argument("--seed", type=int, default=int(time.time()), help="default: the time")
    parser.add_argument("--seconds", type=float, default=300, help="how long to run")
    parser.add_argument("--count", type=int, help="inputs for each target, instead of --seconds")
    parser.add_argument("--start", type=int, default=0, help="the number of the first input")
    parser.add_argument("--target", action="append", choices=names, help="default: all")
    parser.add_argument("--replay", type=Path, help="check this saved input, with --target")
    parser.add_argument("--save", type=Path, default=Path("build/fuzz"), help="where failures go")
    arguments = parser.parse_args()
    if arguments.replay and not arguments.target:
        parser.error("--replay needs --target")
    return arguments


def _numbers(arguments):
    if arguments.count is not None:
        return range(arguments.start, arguments.start + arguments.count)
    end = time.monotonic() + arguments.seconds
    return itertools.takewhile(lambda _: time.monotonic() < end, itertools.count(arguments.start))


def _stuck(_signal, _frame):
    from tests.fuzzing.properties import TooMuchWork

    raise TooMuchWork(f"more than {MOST_CPU_SECONDS} seconds of processor time")


def _report(error, name, number, data, arguments):
    arguments.save.mkdir(parents=True, exist_ok=True)
    path = arguments.save / f"{name}-{arguments.seed}-{number}"
    path.write_bytes(data)
    print("".join(line[:600] for line in traceback.format_exception(error, limit=-6)))
    print(f"Saved as {path}. Either of these fails again:")
    print(f'  make fuzz ARGS="--target {name} --seed {arguments.seed} --start {number} --count 1"')
    print(f'  make fuzz ARGS="--target {name} --replay {path}"\n', flush=True)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    for name in ("DOVETAIL_TEST_DATABASE_URL", "DOVETAIL_TEST_SERVICES"):
        os.environ.pop(name, None)
    django.setup()
    from tests.fuzzing.properties import TooMuchWork
    from tests.fuzzing.targets import TARGETS, prepare

    arguments = _arguments(list(TARGETS))
    targets = [TARGETS[name] for name in arguments.target or TARGETS]
    call_command("migrate", verbosity=0)
    indexes = prepare()
    if arguments.replay:
        print("Read." if targets[0].check(arguments.replay.read_bytes(), indexes) else "Refused.")
        return 0

    print(f"Seed {arguments.seed}", flush=True)
    signal.signal(signal.SIGVTALRM, _stuck)
    tried, read, failed, seen = Counter(), Counter(), Counter(), set()
    for number in _numbers(arguments):
        for target in targets:
            data = target.input(arguments.seed, number)
            tried[target.name] += 1
            signal.setitimer(signal.ITIMER_VIRTUAL, MOST_CPU_SECONDS)
            try:
                read[target.name] += target.check(data, indexes)
            except (Exception, TooMuchWork) as error:
                failed[target.name] += 1
                last = traceback.extract_tb(error.__traceback__)[-1]
                if (kind := (target.name, type(error), last.filename, last.lineno)) not in seen:
                    seen.add(kind)
                    _report(error, target.name, number, data, arguments)
            finally:
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    for name, count in tried.items():
        print(f"{name:16} {count:9,} inputs {read[name]:9,} read {failed[name]:6,} failed")
    print(f"{tried.total():,} inputs, {failed.total():,} failures of {len(seen)} kinds")
    return 1 if seen else 0


if __name__ == "__main__":
    sys.exit(main())
