"""Let a package offer names without importing their modules until they are used (PEP 562)."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_attributes(package: str, **names_by_module: tuple[str, ...]) -> Callable[[str], Any]:
    """A `__getattr__` for the package."""

    def find(name: str) -> Any:
        for module, names in names_by_module.items():
            if name in names:
                return getattr(import_module(f"{package}.{module}"), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
