"""Loading a user's reductions, problems and audits from `file.py:name` or `module:name`."""

import hashlib
import importlib
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from certify.core.errors import CertifyError, UsageError, at, describe_error, describe_line, did_you_mean
from certify.core.problem import Problem
from certify.core.timelimit import TimeLimit, within
from certify.formats import bundled_audits

_IMPORT_SECONDS = 60
_loaded: dict[Path, ModuleType] = {}


def loaded_files() -> list[ModuleType]:
    """The modules that came from a user's own files, with the neighbours that those import, and any that they hide."""
    folders = {str(path.parent) for path in _loaded}
    modules = [m for name, m in list(sys.modules.items()) if folders and name == getattr(m, "__name__", None)]
    own = [m for m in modules if os.path.dirname(getattr(m, "__file__", None) or "") in folders]
    return own + bundled_audits.shadowed_modules()


def load_module(where: str) -> ModuleType:
    try:
        if where.endswith(".py") or os.sep in where:
            return _load_file(Path(where))
        if os.getcwd() not in sys.path:
            sys.path.append(os.getcwd())
        if _is_hidden(where):
            return _load_file(Path(f"{where}.py"))
        with bundled_audits.in_reach(where):
            return importlib.import_module(where)
    except CertifyError:
        raise
    except SyntaxError as error:
        raise UsageError(
            f"cannot load {where}: {error.msg}" + at(describe_line(error.filename or where, error.lineno or 0))
        ) from None
    except TimeLimit as limit:
        raise UsageError(f"loading {where} {limit}" + at(limit.where)) from None
    except (Exception, SystemExit) as error:
        raise UsageError(f"cannot load {where}: {describe_error(error)}") from None


def _is_hidden(name: str) -> bool:
    """Whether the working folder has this module, but importing it would give an installed one."""
    if not name.isidentifier() or not os.path.isfile(f"{name}.py"):
        return False
    origin = (
        getattr(sys.modules[name], "__file__", None)
        if name in sys.modules
        else getattr(find_spec(name), "origin", None)
    )
    return origin is None or Path(origin).resolve() not in (
        Path(f"{name}.py").resolve(),
        Path(name, "__init__.py").resolve(),
    )


def _load_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise UsageError(f"there is no file {path}")
    path = path.resolve()
    if path not in _loaded:
        name = path.stem
        if not name.isidentifier() or name in sys.modules or name in sys.stdlib_module_names:
            name = f"certify_file_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        try:
            # Compiled here, since a cached .pyc can miss an edit made within the same second.
            within(_IMPORT_SECONDS, exec, compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
        _loaded[path] = module
    return _loaded[path]


def load_object(reference: str, kind: type, *fallbacks: type) -> Any:
    """What `file.py:name` or `module:name` names. Without a name, the file's only object of the first kind it has."""
    where, _, name = (reference, "", "") if reference.endswith(".py") else reference.rpartition(":")
    module = load_module(where)
    public = {key: value for key, value in vars(module).items() if not key.startswith("_")}
    by_kind = [[key for key, value in public.items() if _is_of(value, each)] for each in (kind, *fallbacks)]
    fitting = [key for keys in by_kind for key in keys] if name else next(filter(None, by_kind), [])
    if not name and len(fitting) == 1:
        name = fitting[0]
    found = getattr(module, name.replace("-", "_"), None)
    if found is None:
        listed = f"; it has {', '.join(fitting)}" if fitting else f"; it defines no {kind.__name__.lower()}"
        problem = f"{where} has nothing called {name!r}" if name else f"say which one, as in {where}:NAME"
        raise UsageError(problem + (did_you_mean(name, fitting) or listed))
    return found


def problems_in(where: str) -> dict[str, type[Problem]]:
    """The problems that a file or module defines or imports, by their JSON names."""
    found = [value for value in vars(load_module(where)).values() if _is_of(value, Problem)]
    return {problem.problem_name: problem for problem in found}


def _is_of(value: Any, kind: type) -> bool:
    if kind is Problem:
        return isinstance(value, type) and issubclass(value, Problem) and value is not Problem
    return isinstance(value, kind)
