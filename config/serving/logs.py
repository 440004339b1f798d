"""The log's format."""

import logging


class Formatter(logging.Formatter):
    """Only an entry starts at the margin, so text quoted in one cannot pass for another."""

    def format(self, record: logging.LogRecord) -> str:
        return "\n  ".join(map(_escaped, super().format(record).split("\n")))


def _escaped(line: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
