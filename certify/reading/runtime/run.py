"""One run of rewritten code, and where each call in it goes.

A call under a condition also happens where the real code would skip it. So it must be to rewritten code, or to a
function that changes nothing.
"""

import builtins
import operator
from collections import Counter
from collections.abc import Callable, Iterator
from enum import Enum
from functools import partial
from types import BuiltinFunctionType, CellType, FunctionType, GeneratorType, MethodType
from typing import Any

from certify.reading.rewriting.functions import Rewritten, rewritten
from certify.reading.runtime import functions
from certify.reading.runtime.branches import Unreadable, When, truth
from certify.reading.runtime.conditional import (
    ConditionalDict,
    ConditionalList,
    ConditionalView,
    Stream,
    nested,
    parts_of,
)
from certify.reading.runtime.containers import SIMPLE, Containers
from certify.reading.runtime.functions import KNOWN, Pairs
from certify.reading.runtime.merging import kind_of, members_of
from certify.symbolic.labels import TracedLabel, cases_of, lifted
from certify.symbolic.logic import negate
from certify.symbolic.sets import TracedSet, is_intact
from certify.symbolic.traced import Traced, is_symbolic, path_in, pinned, plain
from certify.symbolic.vetting.allowed import ATOMS, FROZEN, PURE
from certify.symbolic.vetting.inspection import class_owner, constructors, file_owner, special_methods
from certify.symbolic.vetting.reach import CACHED_FUNCTION

_MAX_DEPTH = 60
#: Following both sides can take for ever where the real code ends, as in a search that marks what it has seen.
_MAX_UNCERTAIN_STEPS = 200_000
_LOOKING = frozenset({"copy", "count", "get", "index", "items", "keys", "values", "fromkeys", "total", "most_common"})
_LIFTED_MODULES = ("math", "_bisect")


class Run(Containers):
    __slots__ = ("Entry", "SIMPLE", "Type", "_bound", "_cell", "_steps", "unread")

    #: For rewritten code, whose own names may hide Python's.
    Length, List, Set, Error, Unassigned = staticmethod(len), list, set, Exception, NameError
    truth, nested = staticmethod(truth), staticmethod(nested)

    def __init__(self) -> None:
        super().__init__()
        self.Type, self.SIMPLE, self.Entry = type, SIMPLE, When  # used the most, and a slot is quicker to read
        self._cell = CellType(self)
        self._bound: dict[FunctionType, Callable[..., Any]] = {}
        self._steps = 0
        #: Why some function was traced as it stands.
        self.unread: str | None = None

    def negate(self, value: Any) -> Any:
        return value is False if value is True or value is False else negate(truth(value))

    def are_built_in(self, **named: Any) -> bool:
        return all(value is getattr(builtins, name) for name, value in named.items())

    def turns(self) -> Iterator[None]:
        """Those of a `while` loop."""
        while True:
            self._step()
            yield None

    def is_known(self, test: Any) -> bool:
        if type(condition := truth(test)) is Traced:
            raise Unreadable("a `while` loop whose end depends on the solution")
        return bool(condition)

    def _step(self) -> None:
        if self.stack and not self.is_certain():
            self._steps += 1
            if self._steps > _MAX_UNCERTAIN_STEPS or self.call_depth > _MAX_DEPTH:
                raise Unreadable("a search whose end depends on the solution")

    def lets_escape(self, outer: When | None) -> None:
        """A closure sees the last value of a comprehension's variable, and it must be known which that is."""
        if outer is not None or not self.is_certain():
            raise Unreadable("a function or a generator that may outlive its turn of a comprehension")

    def comprehension(self, generate: Callable[[Any, Any], Any], items: Any, consumer: Any) -> Stream:
        if type(items) is Pairs:
            return Stream(entry for pair in items.pairs for entry in self._either_way(generate, pair))
        return Stream(generate(self.each(items), False if consumer is any else True if consumer is all else self))

    def _either_way(self, generate: Callable[[Any, Any], Any], pair: When) -> Any:
        """What a comprehension makes of a pair, provided that it makes the same of its mirror image."""
        entries, mirrored = (
            [When(*parts_of(entry)) for entry in generate([When(pair.condition, order, False)], self)]
            for order in (pair.item, pair.item[::-1])
        )
        if len(entries) != len(mirrored):
            raise Unreadable("a result that depends on the order of a set")
        for one, other in zip(entries, mirrored, strict=True):
            is_same = (one.condition == other.condition) & (negate(one.condition) | self.equal(one.item, other.item))
            if not self.require(is_same):
                raise Unreadable("a result that depends on the order of a set")
        return entries

    def call(self, function: Any, /, *arguments: Any, **named: Any) -> Any:
        kind = type(function)
        if kind is MethodType and class_owner(type(function.__self__)) != "networkx":
            return self.call(function.__func__, function.__self__, *arguments, **named)
        known = KNOWN.get(function) if kind in (FunctionType, BuiltinFunctionType, type) else None
        if known is not None and (result := known(self, *arguments, **named)) is not NotImplemented:
            return result
        if kind is FunctionType:
            return self._call_function(function, arguments, named)
        if kind is partial:
            return self.call(function.func, *function.args, *arguments, **function.keywords | named)
        if kind is BuiltinFunctionType and function not in PURE and hasattr(type(function.__self__), function.__name__):
            return self.method(function.__self__, function.__name__, *arguments, **named)
        if kind is MethodType or class_owner(kind) == "networkx":
            return self._wrapped(lifted(partial(function, **named), *arguments))
        if isinstance(function, type) and function not in PURE and not _makes_a_value(function):
            raise Unreadable("an object that can be changed")
        if not (_is_pure(function) or (kind is CACHED_FUNCTION and path_in(arguments) is None)):
            self.insist("a call that may change something")
        if getattr(function, "__module__", None) in _LIFTED_MODULES and not named:
            return lifted(function, *arguments)
        return self._natively(function, arguments, named)

    def _call_function(self, function: FunctionType, arguments: Any, named: Any) -> Any:
        form = rewritten(function.__code__)
        if type(form) is not Rewritten:
            if type(form) is str:
                self.unread = self.unread or form
                self.insist("a call of a function that cannot be read")
                self.insist_on_no_copies()
            return self._wrapped(function(*arguments, **named))
        if function not in self._bound:
            self._bound[function] = form.bound(function, self._cell)
        self.call_depth += 1
        self._step()
        result = self._bound[function](*arguments, **named)
        self.call_depth -= 1
        return result

    def _natively(self, function: Any, arguments: Any, named: Any) -> Any:
        def prepared(value: Any) -> Any:
            kind = type(value)
            if kind in (FunctionType, MethodType, BuiltinFunctionType, partial):
                return partial(self.call, value)
            if kind is not Stream and (hasattr(kind, "__next__") or (callable(value) and not _is_pure(value))):
                self.insist("the use of an iterator or a function")
            return value

        return self._wrapped(function(*map(prepared, arguments), **{k: prepared(v) for k, v in named.items()}))

    def _wrapped(self, result: Any) -> Any:
        kind = type(result)
        if kind is GeneratorType:
            return Stream(self._while_certain(result), is_plain=True)
        return Stream(result, is_plain=True) if hasattr(kind, "__next__") else result

    def _while_certain(self, generator: Iterator[Any]) -> Iterator[Any]:
        """A generator of the user's may change things, and should not be run further than the real code runs it."""
        is_users = file_owner(generator.gi_code.co_filename) != "certify"  # type: ignore[attr-defined]
        while True:
            if is_users:
                self.insist("a generator function")
            if (item := next(generator, self)) is self:
                return
            yield item

    def method(self, owner: Any, name: str, /, *arguments: Any, **named: Any) -> Any:
        kind = kind_of(owner)
        if kind is TracedLabel and _only_looks(cases_of(owner), name):
            return lifted(lambda label, *rest: getattr(label, name)(*rest, **named), owner, *arguments)
        if kind in (tuple, list, set, frozenset, dict) and not named:
            result = self._container_method(owner, kind, name, arguments)
            if result is not NotImplemented:
                return result
        found = (
            getattr(owner, name)
            if type(owner) is TracedSet and hasattr(frozenset, name)
            else self.attribute(owner, name)
        )
        if is_symbolic(owner) and kind in (list, set, dict) and name not in _LOOKING and not hasattr(frozenset, name):
            return self._change_as_it_stands(owner, name, arguments, named)
        if type(found) is not BuiltinFunctionType and type(owner) is not TracedSet:
            return self.call(found, *arguments, **named)
        if found in PURE or found in KNOWN or not hasattr(owner if isinstance(owner, type) else kind, name):
            return self.call(found, *arguments, **named)
        if not (
            kind in ATOMS | FROZEN or isinstance(owner, tuple | type) or name in _LOOKING or hasattr(frozenset, name)
        ):
            self.insist(f"a call of `{name}`")
        return self._natively(found, arguments, named)

    def union(self, owner: Any, parts: Any) -> Any:
        """`owner.union(*parts)`, where it may depend on the solution which parts there are."""
        if kind_of(owner) in (set, frozenset) and type(parts) in (Stream, ConditionalList, TracedSet):
            return self.method(owner, "union", functions.joined(self, parts))
        return self.method(owner, "union", *self.spread(parts))

    def _container_method(self, owner: Any, kind: Any, name: str, arguments: tuple[Any, ...]) -> Any:
        is_open = type(owner) is not kind
        match name, arguments:
            case "index", [wanted] if kind in (tuple, list):
                return functions.index(self, owner, wanted)
            case "count", [wanted] if kind in (tuple, list):
                return self.call(sum, self.mapped(lambda item: truth(self.matches(item, wanted)), owner))
            case "get", [_] | [_, _] if kind is dict:
                return self.get(owner, *arguments)
            case "keys" | "values" | "items", [] if kind is dict and is_open:
                return ConditionalView(owner, name)
            case "append" | "add", [item] if is_open and kind is (list if name == "append" else set):
                return self.extend(owner, (item,))
            case "extend" | "update", [items] if is_open and kind is (list if name == "extend" else set):
                return self.extend(owner, items)
            case "discard" | "remove", [item] if is_open and kind is set:
                if name == "remove" and not self.require(self.contains(item, owner)):
                    raise KeyError(item)
                return self.combine(owner, operator.sub, self.set_of(frozenset, (item,)), (item,))
            case _ if kind in (set, frozenset) and hasattr(frozenset, name) and not name.startswith("_"):
                others = [self.set_of(frozenset, items) for items in arguments]
                is_fixed = not is_open or owner.is_fixed
                if is_fixed and TracedSet not in map(type, others) and Stream not in map(type, arguments):
                    return getattr(pinned(owner), name)(*map(pinned, arguments)) if is_open else NotImplemented
                chosen = TracedSet(plain(owner), members_of(owner), self, None, is_intact(owner)) if is_fixed else owner
                if name == "copy":
                    return self.set_of(kind, chosen)
                return chosen ^ others[0] if name == "symmetric_difference" else getattr(chosen, name)(*others)
        return NotImplemented

    def _change_as_it_stands(self, owner: Any, name: str, arguments: Any, named: Any) -> Any:
        """Any other change, to a collection that is made plain first."""
        self.insist(f"a call of `{name}`")
        self._changes[id(owner)] += 1
        if type(owner) is ConditionalList:
            contents = owner.entries = owner.pin()
        elif owner.is_fixed:
            contents = owner.value
        else:
            raise Unreadable(f"`{name}` on a collection that depends on the solution")
        result = self._natively(getattr(contents, name), arguments, named)
        if type(owner) is TracedSet:
            owner.members, owner.is_intact = members_of(contents), False
        return result

    def output(self, function: Callable[[Any], Any], argument: Any) -> Any:
        """What a definition or a translator gives, as traced values that need no runtime."""
        return _as_output(self.call(function, argument))


def _as_output(value: Any) -> Any:
    if type(value) is tuple:  # it may hold the solutions of a Product's parts
        return tuple(map(_as_output, value))
    if type(value) is ConditionalDict:
        return value.in_any_order()
    if type(value) is Stream:
        raise Unreadable("an iterator as a result")
    return pinned(value) if type(value) is ConditionalList else value


def _is_pure(function: Any) -> bool:
    return (
        type(function) is operator.itemgetter
        or function in PURE
        or (isinstance(function, type) and _makes_a_value(function))
    )


def _makes_a_value(kind: type) -> bool:
    """Whether a class makes objects that cannot be changed, by code that Python wrote."""
    is_frozen = getattr(getattr(kind, "__dataclass_params__", None), "frozen", False)
    is_plain = issubclass(kind, tuple | BaseException | Enum) or is_frozen
    return kind is super or (is_plain and not constructors(kind) and not any(map(special_methods, kind.__mro__)))


def _only_looks(cases: Any, name: str) -> bool:
    kinds = {type(case.value) for case in cases}
    if kinds <= {dict, list, set, Counter}:
        return name in ("get", "count", "index", "issubset", "issuperset", "isdisjoint")
    return kinds <= ATOMS | FROZEN
