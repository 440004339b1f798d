"""Filtering, ordering and paging a list."""

import json
import operator
from datetime import datetime

from tests.ils.koha.standin.database import ZONE

PARAMETERS = {"q", "_order_by", "_page", "_per_page"}
_OPERATORS = {">": operator.gt, ">=": operator.ge, "-in": lambda value, among: value in among}


class SqlError(Exception):
    """Koha answers 500 to a column or an operator that its query cannot use."""


def select(rows, columns, query, *, old):
    """The page asked for, and how many rows there are in all. Unordered rows come newest first."""
    found = rows[::-1]
    for key, condition in json.loads(query.get("q", "{}")).items():
        column = _column(key, columns)
        for sign, sought in (
            condition if isinstance(condition, dict) else {"=": condition}
        ).items():
            if sign != "=" and sign not in _OPERATORS:
                raise SqlError(sign)
            test, bound = _OPERATORS.get(sign, operator.eq), _value(key, sought, old)
            found = [row for row in found if test(row[column], bound)]
    if order := query.get("_order_by"):
        column = _column(order.lstrip("+-"), columns)
        found.sort(key=operator.itemgetter(column), reverse=order.startswith("-"))
    size, page = int(query.get("_per_page", 20)), int(query.get("_page", 1))
    return (found if size == -1 else found[size * (page - 1) : size * page]), len(found)


def _column(key, columns):
    if key == "timestamp" or key.removeprefix("me.") not in columns:
        raise SqlError(key)
    return key.removeprefix("me.")


def _value(key, sought, old):
    if not key.endswith(("timestamp", "_on", "_date")):
        return sought
    moment = datetime.fromisoformat(sought)
    converted = moment.tzinfo and not old and "." not in key
    return moment if converted else moment.replace(tzinfo=ZONE)
