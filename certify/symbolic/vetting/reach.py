"""A walk over all that some functions can reach: their code, the names in it, and the values behind those.

Traced code can compute only with these values, so if each is on the allowed list, so is everything that it does.
The walk also finds what could change between two calls.
"""

import builtins
import dataclasses
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import cached_property, lru_cache, partial
from operator import itemgetter
from types import (
    BuiltinFunctionType,
    CellType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodDescriptorType,
    MethodType,
    MethodWrapperType,
    ModuleType,
    UnionType,
    WrapperDescriptorType,
)
from typing import Any

from certify.core.errors import describe_line, is_generated
from certify.core.fields.graphs import FrozenDict
from certify.core.problem import Problem
from certify.symbolic.vetting import allowed
from certify.symbolic.vetting.allowed import ATOMS, CHANGEABLE, FROZEN
from certify.symbolic.vetting.inspection import (
    attribute_names,
    attributes_of,
    built_in_fields,
    class_owner,
    constructors,
    file_owner,
    has_plain_bases,
    is_flat,
    is_foreign,
    latest_results,
    names_its_class,
    special_methods,
)
from certify.symbolic.vetting.usage import usage_of

#: The file and line that mention a value, and the name that they use.
Place = tuple[str, int, str]

#: Marks a function of certify's that pins its arguments before it hands them to the user's code.
GETS_PLAIN_VALUES = "gets_plain_values"
CACHED_FUNCTION = type(lru_cache(abs))
_CODE = (FunctionType, MethodType, BuiltinFunctionType, ModuleType)
_SLOTS = (MemberDescriptorType, GetSetDescriptorType)
_C_METHODS = (MethodDescriptorType, WrapperDescriptorType)
#: With one of these, code may call an object's constructor without naming its class. The last three are for certify's
#: own methods, of which only the names are known.
_CONSTRUCTING_NAMES = frozenset({"__init__", "__post_init__", "__class__", "replace", "ladder"})


class Reach:
    """`objection` says why the functions may not be traced, and is None if they may."""

    def __init__(self, *functions: Any, follows_code: bool = True) -> None:
        self._follows_code = follows_code
        self.objection: str | None = None
        self.has_user_code = False
        #: Roots of the same shape as those that were walked.
        self.stands_for: tuple[Any, ...] = ()
        self._may_change = False
        #: Where an error is caught, if anywhere.
        self.catches: Place | None = None
        #: Containers, objects and cells that can be changed in place, and each iterator.
        self.changeable: list[tuple[Any, Place]] = []
        self.iterators: list[tuple[Any, Place]] = []
        #: Global variables, as their module's dictionary and a place that has their name.
        self.variables: list[tuple[dict[str, Any], Place]] = []
        #: Values that are not on the list, so that nothing is known of them.
        self.unknown: list[tuple[Any, Place]] = []
        self.caches: list[tuple[Any, Place]] = []
        #: A random generator that is made without a seed.
        self.unseeded: Place | None = None
        self._exposed_cache: Place | None = None
        self._seen: dict[int, Any] = {}
        self._bases: set[type] = set()
        #: The classes of the objects met. Their constructors have run, and matter only if they can run again.
        self._constructed: dict[type, Place] = {}
        self._may_construct = False
        self._names: dict[str, Place] = {}
        self._holders: list[tuple[Any, set[str], Place]] = []
        for function in functions:
            self._visit(function, ("", 0, ""))
        known = -1
        while known != (known := len(self._names) + len(self._holders)):
            for holder, done, place in self._holders:  # the list grows meanwhile
                self._visit_attributes(holder, done, place)
            if self._may_construct or not _CONSTRUCTING_NAMES.isdisjoint(self._names):
                while self._constructed:
                    self._visit(*self._constructed.popitem())
                    known = -1
        #: Whether the code is all known, and has no way to change anything.
        self.is_inert = follows_code and not (self.objection or self.caches or self._may_change)

    @classmethod
    def of_data(cls, value: Any) -> "Reach":
        """All that a value holds, in any attribute, but no code."""
        return cls(value, follows_code=False)

    def covers(self, value: Any) -> bool:
        """Whether the walk took in a value."""
        if type(value) is MethodType:
            if any(type(root) is MethodType and root == value for root in self.stands_for):
                return True
            return id(value.__func__) in self._seen and id(value.__self__) in self._seen
        return id(value) in self._seen or id(value) in map(id, self.stands_for) or is_flat(value)

    def exposed_cache(self) -> Place | None:
        """A cached function that has given a result which the code might change."""
        if self._may_change and self._exposed_cache is None:
            exposed = (place for cache, place in self.caches if not all(map(is_flat, latest_results(cache))))
            self._exposed_cache = next(exposed, None)
        return self._exposed_cache

    def clear_caches(self) -> None:
        self.exposed_cache()
        for cache, _ in self.caches:
            cache.cache_clear()

    def _object(self, what: str, place: Place) -> None:
        if self.objection is None:
            self.objection = f"it uses {what}" + (f"\n  at {describe_line(*place[:2])}" if place[0] else "")

    def _refuse(self, value: Any, place: Place) -> None:
        (self.iterators if isinstance(value, Iterator) else self.unknown).append((value, place))
        is_named = callable(value) and hasattr(value, "__name__")
        module = (getattr(value, "__module__", None) if is_named else type(value).__module__) or "builtins"
        name = f"{module.partition('.')[0]}.".removeprefix("builtins.") + (value if is_named else type(value)).__name__
        self._object(f"`{name}`" if is_named else f"`{place[2]}`, of type {name}" if place[2] else f"a {name}", place)

    def _visit(self, value: Any, place: Place) -> None:
        kind = type(value)
        if kind in ATOMS or id(value) in self._seen:
            return
        self._seen[id(value)] = value
        if kind in FROZEN:
            self._visit_all(value, place)
        elif kind is MappingProxyType or kind is FrozenDict:
            self._visit_all(value.items(), place)
        elif kind in CHANGEABLE:
            self.changeable.append((value, place))
            self._visit_all(value, place)
            if isinstance(value, dict):
                self._visit_all(value.values(), place)
            if kind is defaultdict:
                self._may_change = True
                self._visit(value.default_factory, place)
        elif not self._follows_code and (issubclass(kind, type) or kind in _CODE):
            return
        elif _is_of_a_modelling_library(value):
            if kind.__name__ != "LpVariable":  # of which a translator wants just the name
                self._refuse(value, place)
        elif kind is FunctionType:
            self._visit_function(value, place)
        elif kind is MethodType:
            self._visit(value.__func__, place)
            self._visit(value.__self__, place)
        elif kind is BuiltinFunctionType or kind is MethodWrapperType:
            self._may_change |= value.__name__ in allowed.CHANGING_NAMES
            if value not in allowed.FUNCTIONS:
                owner = value.__self__
                is_method = owner is not None and type(owner) is not ModuleType
                self._visit(owner, place) if is_method else self._refuse(value, place)
        elif issubclass(kind, type):
            if self._visit_class(value, place):
                for constructor in constructors(value):
                    self._visit(constructor, place)
        elif kind is ModuleType:
            self._holders.append((value, set(), place))
        else:
            self._visit_object(value, place)

    def _visit_all(self, items: Iterable[Any], place: Place) -> None:
        is_kept = type(items) is tuple
        if not is_flat(items := tuple(items), remember=is_kept):
            for item in items:
                self._visit(item, place)

    def _visit_function(self, function: Any, place: Place) -> None:
        code = function.__code__
        filename = code.co_filename
        owner = file_owner(filename)
        self._may_construct |= function is dataclasses.replace
        if (owner == "certify" and GETS_PLAIN_VALUES in function.__dict__) or function in allowed.FUNCTIONS:
            return
        if is_generated(code):
            return
        if owner == "python" or is_foreign(str(function.__globals__.get("__name__") or function.__module__)):
            return self._refuse(function, place)
        here = (filename, code.co_firstlineno, "")
        self._add_names(attribute_names(code), here)
        if owner != "certify":
            self._visit_code(function)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            if name == "__class__" and not names_its_class(code):  # only `super()` uses it
                self._visit_class_of_object(cell.cell_contents, (*here[:2], name))
            else:
                self._visit_cell(cell, (*here[:2], name))
        if function.__defaults__ or function.__kwdefaults__ or function.__dict__:
            self._visit_all([*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()], here)
            self._holders.append((function, set(), here))

    def _visit_cell(self, cell: CellType, place: Place) -> None:
        try:
            self._visit(cell.cell_contents, place)
        except ValueError:  # not assigned yet
            return
        self.changeable.append((cell, place))

    def _visit_code(self, function: Any) -> None:
        code, scope = function.__code__, function.__globals__
        filename = code.co_filename
        usage = usage_of(code, filename)
        self.has_user_code = True
        self._may_change |= usage.has_store or usage.has_augmented_assignment
        self._may_change |= not allowed.CHANGING_NAMES.isdisjoint(attribute_names(code))
        if usage.unseeded:
            self.unseeded = (filename, usage.unseeded, "")
        if usage.objection:
            self._object(usage.objection[0], (filename, usage.objection[1], ""))
        for name, line in usage.globals.items():
            if name in scope:
                self.variables.append((scope, (filename, line, name)))
                self._visit(scope[name], (filename, line, name))
            elif name not in _ALLOWED_BUILTINS or builtins.__dict__[name] is not _ALLOWED_BUILTINS[name]:
                self._visit(builtins.__dict__.get(name), (filename, line, name))
        for name, line in usage.catches.items():
            self.catches = (filename, line, name)
            if scope.get(name, builtins.__dict__.get(name)) not in allowed.ERRORS:
                self._object(f"`except {name}`", self.catches)
        for name, (line, taken) in usage.imports.items():
            if name not in sys.modules:
                self._object(f"the module {name}", (filename, line, name))
                continue
            for module in (sys.modules[name], sys.modules[name.partition(".")[0]]):
                self._visit(module, (filename, line, name))
            self._add_names(taken, (filename, line, name))

    def _add_names(self, names: Iterable[str], place: Place) -> None:
        self._names = dict.fromkeys(names, place) | self._names

    def _visit_class_of_object(self, kind: type, place: Place) -> None:
        is_new = self._follows_code and id(kind) not in self._seen and kind not in self._constructed
        if is_new and self._visit_class(kind, place):
            self._constructed[kind] = place

    def _visit_class(self, kind: type, place: Place) -> bool:
        """All but its constructors. Returns whether it is the user's, so that those remain."""
        if kind in allowed.FUNCTIONS or issubclass(kind, BaseException):
            return False
        if not has_plain_bases(kind):
            self._refuse(kind, place)
            return False
        if class_owner(kind) == "user":  # its built-in bases count too, since they may call what it defines
            for base in kind.__mro__:
                if class_owner(base) != "python" and base not in self._bases:
                    self._bases.add(base)
                    self._holders.append((base, set(), place))
                    for name in special_methods(base):
                        self._visit(vars(base)[name], place)
        return class_owner(kind) == "user"

    def _visit_object(self, value: Any, place: Place) -> None:
        kind = type(value)
        if kind in (staticmethod, classmethod):
            self._may_construct |= kind is classmethod
            self._visit(value.__func__, place)
        elif kind is property:
            self._visit_all((value.fget, value.fset), place)
        elif kind is partial:
            self._visit_all((value.func, *value.args, *value.keywords.values()), place)
        elif kind is CACHED_FUNCTION:
            self.caches.append((value, place))
            self._visit(value.__wrapped__, place)
        elif kind in allowed.VIEWS:
            self._visit_all(value, place)
        elif kind in _C_METHODS:
            self._may_change = True
            self._visit(value.__objclass__, place)
        elif kind is UnionType:
            self._visit_all(value.__args__, place)
        elif kind in (itemgetter, slice, *_SLOTS) or kind.__name__ == "_tuplegetter":
            return
        elif class_owner(kind) == "networkx" and hasattr(value, "_adj"):
            self._visit_all((value._adj, value._node, value.graph, getattr(value, "_pred", None)), place)
            self._holders.append((value, set(), place))
        elif kind.__module__.startswith("certify.symbolic."):
            return
        elif has_plain_bases(kind):
            self._visit_class_of_object(kind, place)
            if isinstance(value, tuple | frozenset):
                self._visit_all(value, place)
            is_certifys = class_owner(kind) == "certify"
            if not isinstance(value, Enum) and (not is_certifys or isinstance(value, Problem)):
                self.changeable.append((value, place))
            for name in built_in_fields(kind):
                field = attributes_of(value).get(name)
                if callable(field) or isinstance(value, Problem):  # its methods are not read, and may use these
                    self._visit(field, (*place[:2], name))
            self._holders.append((value, set(), place))
        else:
            self._refuse(value, place)

    def _visit_attributes(self, holder: Any, done: set[str], place: Place) -> None:
        """The attributes that some code mentions; no other can be got at."""
        kind = type(holder)
        if not self._follows_code:
            if class_owner(kind) != "networkx":
                for name, value in list(attributes_of(holder).items()):
                    self._visit(value, (*place[:2], name))
            return None
        if class_owner(kind) == "networkx":
            for name in self._names.keys() - done - allowed.GRAPH_ATTRIBUTES:
                if callable(getattr(kind, name, None)) and file_owner(self._names[name][0]) != "certify":
                    self._object(f"NetworkX's `{name}`", self._names[name])
            return done.update(self._names)
        own = vars(holder) if kind is ModuleType or isinstance(holder, type) else attributes_of(holder)
        if kind is ModuleType and file_owner(own.get("__file__") or "") == "certify":
            return
        for name in sorted(self._names.keys() & own.keys() - done):
            done.add(name)
            value = own[name]
            where = (*(place if kind is ModuleType else self._names[name])[:2], name)
            if type(value) is not cached_property:
                self._visit(value, where)
            elif not all(name in attributes_of(h) for h, _, _ in self._holders if isinstance(h, holder)):
                self._visit(value.func, where)
            if kind is ModuleType or kind is FunctionType or isinstance(holder, type):
                self.variables.append((own, where))
        if kind is ModuleType and "__getattr__" in own:
            self._refuse(holder, place)


def _is_of_a_modelling_library(value: Any) -> bool:
    """A walk through one of these would take minutes, and could only end in an objection."""
    kind = type(value)
    if kind is ModuleType:
        module = value.__name__
    else:
        module = value.__module__ if kind is FunctionType or issubclass(kind, type) else kind.__module__
    return type(module) is str and module.partition(".")[0] in allowed.MODELLING_LIBRARIES


_ALLOWED_BUILTINS = {
    name: value for name, value in vars(builtins).items() if callable(value) and value in allowed.FUNCTIONS
}
