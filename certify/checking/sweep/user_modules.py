"""The user's files that some code imports, at any depth. They are found without running them."""

import ast
import dis
import os
import sys
from collections.abc import Iterable, Iterator
from importlib.machinery import all_suffixes
from importlib.util import find_spec
from pathlib import Path
from types import CodeType

from certify.core.errors import is_certify_file, is_installed_file, is_standard_file

_IMPORTERS = ("import_module", "__import__", "run_module", "run_path", "spec_from_file_location")


class UserModules:
    """`packages` are the installed ones that count as the user's."""

    def __init__(self, packages: Iterable[str]) -> None:
        self._packages = set(packages)
        #: In the order found, each with the name that it was imported by.
        self.files: dict[Path, str] = {}

    def add_file(self, file: Path, name: str = "") -> None:
        waiting = [(file, name)]
        for path, known_as in waiting:
            if (path := path.resolve()) not in self.files:
                self.files[path] = known_as
                waiting += self._imported_by(path)

    def add_imports_of(self, code: CodeType) -> None:
        """For a function without a file. Any of its names may be a submodule."""
        for module in (step.argval for step in dis.get_instructions(code) if step.opname == "IMPORT_NAME"):
            for file, name in self._files_of(module, code.co_names, Path.cwd()):
                self.add_file(file, name)

    def _imported_by(self, file: Path) -> Iterator[tuple[Path, str]]:
        if (package := file.with_name("__init__.py")).is_file():
            yield package, "."
        if file.name == "__init__.py" and (package := file.parent.with_name("__init__.py")).is_file():
            yield package, ".."
        try:
            tree = ast.parse(file.read_bytes())
        except (SyntaxError, ValueError):  # compiled, or never imported
            return
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    yield from self._files_of(alias.name, (), file.parent)
            elif isinstance(node, ast.ImportFrom):
                names = [alias.name for alias in node.names]
                if node.level:
                    yield from _inside(file.parents[node.level - 1 : node.level], node.module or "", names)
                else:
                    yield from self._files_of(node.module or "", names, file.parent)
            elif isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in _IMPORTERS:
                yield from self._imported_by_call(node, file.parent)

    def _imported_by_call(self, call: ast.Call, folder: Path) -> Iterator[tuple[Path, str]]:
        name = call.args[0].value if len(call.args) == 1 and isinstance(call.args[0], ast.Constant) else None
        if isinstance(name, str) and not call.keywords and not name.endswith(".py"):
            yield from self._files_of(name, (), folder)
        else:  # a computed name may be that of any neighbour
            for file in sorted([*folder.glob("*.py"), *folder.glob("[!.]*/*.py")]):
                yield file, file.relative_to(folder).as_posix()

    def _files_of(self, module: str, names: Iterable[str], folder: Path) -> Iterator[tuple[Path, str]]:
        """What `from module import names` runs. The importer's folder may join the path only later."""
        top = module.partition(".")[0]
        homes = _homes_of(top) or [folder]
        for file, name in _inside(homes, module, names):
            path = str(file)
            if not (is_certify_file(path) or is_standard_file(path)) and (
                top in self._packages or not is_installed_file(path)
            ):
                yield file, name


def _homes_of(top: str) -> list[Path]:
    """The folders that hold a top-level module or package."""
    if top in sys.modules:
        module = sys.modules[top]
        places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    else:
        spec = find_spec(top) if top else None
        places = [] if spec is None else spec.submodule_search_locations or [spec.origin]
    return [Path(place).parent for place in places if isinstance(place, str) and os.path.exists(place)]


def _inside(folders: Iterable[Path], module: str, names: Iterable[str]) -> Iterator[tuple[Path, str]]:
    parts = module.split(".") if module else []
    for folder in folders:
        routes = [parts[:length] for length in range(1, len(parts) + 1)] or [[]]
        for name in names:
            everything = sorted(file.stem for file in folder.joinpath(*parts).glob("*.py")) if name == "*" else [name]
            routes += [[*parts, submodule] for submodule in everything]
        for route in routes:
            stem = folder.joinpath(*route)
            files = [stem / "__init__.py", *(Path(f"{stem}{suffix}") for suffix in all_suffixes() if route)]
            yield from ((file, ".".join(route)) for file in files if file.is_file())
