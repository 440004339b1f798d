"""A quicker `__in` for the thousand numbers of a chunk."""

from typing import Any

from django.db.models.lookups import In

MANY = 50


class InNumbers(In):
    """Plain integers are written into the statement. Binding each costs more than finding it."""

    _listed = ""

    def get_prep_lookup(self) -> Any:
        many = isinstance(self.rhs, list | tuple | set) and len(self.rhs) > MANY
        if many and set(map(type, self.rhs)) - {type(None)} == {int}:
            numbers = sorted(set(self.rhs) - {None})
            self._listed = f"({','.join(map(str, numbers))})"
            return numbers
        return super().get_prep_lookup()

    def process_rhs(self, compiler: Any, connection: Any) -> Any:
        return (self._listed, ()) if self._listed else super().process_rhs(compiler, connection)
