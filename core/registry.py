"""How a package takes contributions from the apps above it, which it may not import."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from django.apps import apps
from django.utils.module_loading import autodiscover_modules, module_has_submodule


class Registry[T](Mapping[str, T]):
    """Things by name, which each app registers from its module called `module`.

    Those modules are imported at first use, so that commands which need none start sooner.
    """

    def __init__(self, module: str = "hooks") -> None:
        self.module = module
        self.entries: dict[str, T] = {}

    def register(self, name: str, entry: T) -> None:
        if name in self.entries:
            raise ValueError(f"“{name}” is registered already.")
        self.entries[name] = entry

    def __getitem__(self, name: str) -> T:
        for app in apps.get_app_configs():
            if name in self.entries:
                break
            if module_has_submodule(app.module, self.module):
                import_module(f"{app.name}.{self.module}")
        return self.entries[name]

    def __iter__(self) -> Iterator[str]:
        autodiscover_modules(self.module)
        return iter(self.entries)

    def __len__(self) -> int:
        return sum(1 for _name in self)
