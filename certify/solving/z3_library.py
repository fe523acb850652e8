"""The little of Z3's C interface that certify uses, on a copy of the library that is certify's alone.

Z3's options are global to the library, and cannot be listed. With a shared one, a user's `set_param("pp.decimal",
True)` would change the text of our models, and our `ctrl_c` would change what Ctrl-C does to their solver.
"""

import ctypes
import os
import shutil
import sys
import tempfile
import threading
from contextlib import suppress
from ctypes import c_char_p, c_int, c_uint, c_void_p
from importlib.util import find_spec
from pathlib import Path
from typing import Any

#: Each function's result, then its arguments.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "global_param_set": (None, c_char_p, c_char_p),
    "mk_context_rc": (c_void_p, c_void_p),
    "del_context": (None, c_void_p),
    "set_error_handler": (None, c_void_p, c_void_p),
    "get_error_code": (c_uint, c_void_p),
    "get_error_msg": (c_char_p, c_void_p, c_uint),
    "set_ast_print_mode": (None, c_void_p, c_uint),
    "interrupt": (None, c_void_p),
    "eval_smtlib2_string": (c_char_p, c_void_p, c_char_p),
    "mk_string_symbol": (c_void_p, c_void_p, c_char_p),
    "mk_params": (c_void_p, c_void_p),
    "params_inc_ref": (None, c_void_p, c_void_p),
    "params_dec_ref": (None, c_void_p, c_void_p),
    "params_set_uint": (None, c_void_p, c_void_p, c_void_p, c_uint),
    "mk_solver_for_logic": (c_void_p, c_void_p, c_void_p),
    "solver_inc_ref": (None, c_void_p, c_void_p),
    "solver_dec_ref": (None, c_void_p, c_void_p),
    "solver_set_params": (None, c_void_p, c_void_p, c_void_p),
    "solver_from_string": (None, c_void_p, c_void_p, c_char_p),
    "solver_check": (c_int, c_void_p, c_void_p),
    "solver_get_model": (c_void_p, c_void_p, c_void_p),
    "model_inc_ref": (None, c_void_p, c_void_p),
    "model_dec_ref": (None, c_void_p, c_void_p),
    "model_to_string": (c_char_p, c_void_p, c_void_p),
}
_PRINT_AS_SMTLIB = 2
_ANSWERS = {1: "sat", -1: "unsat", 0: "unknown"}

_loading = threading.Lock()
_library: ctypes.CDLL | None = None


def library() -> ctypes.CDLL:
    global _library
    with _loading:
        if _library is None:
            loaded = _load(_file())
            for name, (result, *arguments) in _FUNCTIONS.items():
                function = getattr(loaded, f"Z3_{name}")
                function.restype, function.argtypes = result, arguments
            # Z3 would otherwise catch Ctrl-C itself, and report it as an ordinary "unknown".
            loaded.Z3_global_param_set(b"ctrl_c", b"false")
            _library = loaded
        return _library


def _file() -> str:
    """Where the wheel of z3-solver puts it, or else where conda or the system does."""
    spec = find_spec("z3")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'z3'", name="z3")
    name = f"libz3.{'dll' if os.name == 'nt' else 'dylib' if sys.platform == 'darwin' else 'so'}"
    package, prefix = Path(spec.origin).parent, Path(sys.prefix)
    folders = (package / "lib", package, prefix / "lib", prefix / "Library" / "bin")
    return next((str(folder / name) for folder in folders if (folder / name).is_file()), name)


def _load(file: str) -> ctypes.CDLL:
    """The loader tells libraries apart by their files. Where no copy can be loaded, the options are shared."""
    with suppress(OSError):
        if hasattr(os, "memfd_create"):
            path = f"/proc/self/fd/{os.memfd_create('libz3')}"  # stays open, so that no other library gets its name
            return ctypes.CDLL(shutil.copyfile(file, path))
        if os.name == "posix":
            with tempfile.TemporaryDirectory() as folder:
                return ctypes.CDLL(shutil.copy(file, folder))
    return ctypes.CDLL(file)


class Context:
    """One SMT-LIB session, and one solver for clauses. Only `interrupt` may be called from a second thread."""

    def __init__(self) -> None:
        self._z3 = library()
        self._context = self._z3.Z3_mk_context_rc(None)
        if not self._context:
            raise MemoryError("out of memory")
        self._z3.Z3_set_error_handler(self._context, None)
        self._call("set_ast_print_mode", _PRINT_AS_SMTLIB)
        self._sat = None

    def _call(self, name: str, *arguments: Any) -> Any:
        result = getattr(self._z3, f"Z3_{name}")(self._context, *arguments)
        if code := self._z3.Z3_get_error_code(self._context):
            raise RuntimeError(self._z3.Z3_get_error_msg(self._context, code).decode(errors="replace"))
        return result

    def evaluate(self, commands: str) -> str:
        return str(self._call("eval_smtlib2_string", commands.encode()), "latin-1")

    def forget_clauses(self) -> None:
        if self._sat:
            self._z3.Z3_solver_dec_ref(self._context, self._sat)
        self._sat = None

    def check_clauses(self, dimacs: str, effort: int) -> tuple[str, str]:
        """Add clauses. Gives the answer, and the text of any model."""
        if not self._sat:
            self._sat = self._held("solver", self._call("mk_solver_for_logic", self._symbol("QF_FD")))
        if dimacs:
            self._call("solver_from_string", self._sat, dimacs.encode())
        options = self._held("params", self._call("mk_params"))
        self._call("params_set_uint", options, self._symbol("rlimit"), effort)
        self._call("solver_set_params", self._sat, options)
        self._call("params_dec_ref", options)
        if (answer := _ANSWERS[self._call("solver_check", self._sat)]) != "sat":
            return answer, ""
        model = self._held("model", self._call("solver_get_model", self._sat))
        text = self._call("model_to_string", model).decode()
        self._call("model_dec_ref", model)
        return answer, text

    def _symbol(self, name: str) -> Any:
        return self._call("mk_string_symbol", name.encode())

    def _held(self, kind: str, pointer: Any) -> Any:
        self._call(f"{kind}_inc_ref", pointer)
        return pointer

    def interrupt(self) -> None:
        self._z3.Z3_interrupt(self._context)

    def close(self) -> None:
        self.forget_clauses()
        self._z3.Z3_del_context(self._context)
