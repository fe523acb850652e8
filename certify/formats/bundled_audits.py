"""Importing from the folder `proofs`, whose name a user's own module or another distribution may have.

That folder has no `__init__.py`. So it overwrites nobody's file, and any other `proofs` is imported ahead of it.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

_NAME = "proofs"
_FOLDER = Path(__file__).parents[2] / _NAME
#: Other processes cannot import these by name.
_shadowed: dict[str, ModuleType] = {}


def shadowed_modules() -> list[ModuleType]:
    return list(_shadowed.values())


@contextmanager
def in_reach(module: str) -> Iterator[None]:
    """Inside, a module of a bundled audit can be imported. The other `proofs` is neither run nor disturbed."""
    top, _, rest = module.partition(".")
    package = rest.partition(".")[0]
    if top != _NAME or not package or not (_FOLDER / package).is_dir() or _is_found(package):
        yield
        return
    spec = ModuleSpec(_NAME, None, is_package=True)
    spec.submodule_search_locations = [str(_FOLDER)]
    other, before = sys.modules.get(_NAME), set(sys.modules)
    sys.modules[_NAME] = module_from_spec(spec)
    try:
        yield
    finally:
        del sys.modules[_NAME]
        if other is not None:
            sys.modules[_NAME] = other
        _shadowed.update({name: sys.modules[name] for name in set(sys.modules) - before if name.startswith("proofs.")})


def _is_found(package: str) -> bool:
    if _NAME in sys.modules:
        folders = getattr(sys.modules[_NAME], "__path__", None)
    else:
        folders = getattr(find_spec(_NAME), "submodule_search_locations", None)
    return any(Path(folder, package).is_dir() for folder in folders or ())
