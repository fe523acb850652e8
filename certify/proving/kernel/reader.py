"""Calls: of functions with source, of the listed library, and of the classes that a reduction builds."""

import ast
import dataclasses
import inspect
import sys
from abc import ABCMeta
from collections.abc import Callable, Mapping
from functools import partial
from types import BuiltinFunctionType, FunctionType
from typing import Any

from certify.core.annotations import signature_of
from certify.core.errors import is_generated
from certify.core.fields.declaration import declared_kinds, has_own_checks
from certify.core.fields.kind import Kind
from certify.core.problem import Problem
from certify.core.reduction import Certificate, Reduction
from certify.core.spaces import Ordering, Product, Sequences
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.context import UNREACHED
from certify.proving.kernel.fields import Stored
from certify.proving.kernel.library import FUNCTIONS, method_of
from certify.proving.kernel.objects import Function, Host, Instance, Method, function_of, imported, own_statements
from certify.proving.kernel.spaces import SPACES
from certify.proving.kernel.statements import Statements
from certify.proving.kernel.values import Unsupported
from certify.symbolic.helpers import is_plain

_HOOKS = ("__getattribute__", "__getattr__", "__new__", "__del__")


def _require_ordinary(of: type, *more: str) -> None:
    hooks = [name for name in (*_HOOKS, *more) if getattr(of, name, None) is not getattr(object, name, None)]
    if hooks or type(of) is not type:
        raise Unsupported(f"the class {of.__name__}, which has {hooks[0] if hooks else 'a metaclass'}")


def kinds_to_read(problem: type) -> Mapping[str, Kind]:
    """The kinds of a problem whose instances are the values of those kinds that pass its own checks."""
    setter = getattr(problem.__setattr__, "__code__", None)
    _require_ordinary(problem, *([] if setter and is_generated(setter) else ["__setattr__"]))
    kinds = declared_kinds(problem)
    if kinds is None:
        raise Unsupported(f"{problem.__name__}, whose fields are not all declared", "declare them with certify.fields")
    if any(
        inspect.isdatadescriptor(getattr(problem, name, None)) for name in kinds if "__slots__" not in vars(problem)
    ):
        raise Unsupported(f"{problem.__name__}, in which a field is also a property")
    return kinds


def _own_checks(problem: Any) -> Function:
    """The `__post_init__` as it was written, which runs once the fields are in their stored form."""
    written = inspect.getclosurevars(problem.__post_init__).nonlocals.get("theirs")
    if type(written) is not FunctionType:
        raise Unsupported(f"{problem.__name__}.__post_init__")
    return function_of(written)


def _fitted(function: Callable[..., Any], arguments: Any, named: Any, name: str) -> inspect.BoundArguments:
    try:
        return signature_of(function).bind(*arguments, **named)
    except TypeError:
        raise Unsupported(f"`{name}` with these arguments") from None


class Reader(Statements):
    def method(self, receiver: Any, name: str) -> Method:
        return method_of(self, receiver, name)

    def call(self, function: Any, /, *arguments: Any, **named: Any) -> Any:
        if isinstance(function, Function):
            return self.run(function, arguments, named)
        if isinstance(function, Method):
            _fitted(function.call, arguments, named, "the method")
            return function.call(*arguments, **named)
        if not isinstance(function, Host):
            raise v.refusal("a call of", function)
        called = function.value
        name = getattr(called, "__qualname__", type(called).__name__)
        if type(called) in (type, ABCMeta, FunctionType, BuiltinFunctionType) and (
            known := (FUNCTIONS | SPACES).get(called)
        ):
            _fitted(partial(known, self), arguments, named, name)
            return known(self, *arguments, **named)
        if called is is_plain and self.where[-1][0] == inspect.getfile(_coding()):
            return t.FALSE  # the definition, and not its shortcut for long lists of plain numbers
        if type(called) is FunctionType:
            return self.run(function_of(called), arguments, named)
        if type(called) is Reduction and len(arguments) == 1 and not named and not called.randomized:
            return self.reduced(called, arguments[0])
        if called is dataclasses.replace and len(arguments) == 1 and isinstance(arguments[0], Instance):
            kinds_to_read(arguments[0].of)
            return self._instance(arguments[0].of, (), arguments[0].fields | named)
        if called is Ordering or called is Sequences or called is Product:
            raise Unsupported(f"a solution from `{name}`", "only Subset, Assignment and Integers are read")
        if type(called) is type and called.__module__.partition(".")[0] not in sys.stdlib_module_names:
            return self._instance(called, arguments, named)
        raise Unsupported(f"a call of `{name}`", "write it with comprehensions and the built-in functions")

    def _instance(self, of: type, arguments: Any, named: Any) -> Instance:
        constructor = inspect.getattr_static(of, "__init__")
        if of is Certificate or issubclass(of, Problem):
            kinds = None if of is Certificate else kinds_to_read(of)
            given = _fitted(of, arguments, named, of.__name__)
            defaults = {name: imported(p.default) for name, p in signature_of(of).parameters.items()}
            fields = defaults | given.arguments
            made = Instance(of, fields if kinds is None else Stored(self, kinds, fields).fields, list(self.frames))
            if kinds is not None and has_own_checks(of):
                with self.given(is_barrier=True):
                    self.run(_own_checks(of), [made], {})
            return made
        if type(constructor) is not FunctionType or is_generated(constructor.__code__):
            raise Unsupported(f"the class {of.__name__}", "use tuples, or a class with a plain `__init__`")
        _require_ordinary(of, "__setattr__")
        instance = Instance(of, {}, list(self.frames), is_open=True)
        if self.call(Host(constructor), instance, *arguments, **named) is not None:
            raise Unsupported("an `__init__` that returns a value")
        instance.is_open = False
        return instance

    def assume_own_checks(self, source: Instance) -> None:
        """An instance that exists has reached no `raise` in its `__post_init__`. That method may change nothing."""
        if has_own_checks(source.of):
            checks, known = _own_checks(source.of), len(self.obligations)
            with self.given(is_barrier=True):
                self.run(checks, [source], {})
            nodes = own_statements(ast.iter_child_nodes(checks.node))
            # After a `return` in a loop, later turns are read but not run.
            returns = any(isinstance(node, ast.Return) for node in nodes)
            file = checks.scope.owner.__code__.co_filename
            lines = [] if returns else [(file, node.lineno) for node in nodes if isinstance(node, ast.Raise)]
            found, self.obligations = self.obligations[known:], self.obligations[:known]
            for one in found:
                if one.claim == UNREACHED and one.where[-1] in lines:
                    self.hypotheses.append(one.goal)
                else:
                    self.obligations.append(one)

    def admits(self, reduction: Reduction, source: Instance) -> t.Term:
        """The precondition."""
        if reduction.precondition is None:
            return t.TRUE
        with self.given(is_barrier=True):
            met = self.call(Host(reduction.precondition), source)
            return self.answer(met, "a precondition", may_be_empty=True)

    def answer(self, value: Any, of: str, *, may_be_empty: bool = False) -> t.Term:
        """The truth of a bool or a number. What else counts as an answer is for the running code to say."""
        for condition, plain in v.cases(value) if isinstance(value, v.Choice) else [(t.TRUE, value)]:
            is_odd = t.both(condition, self.truth(plain)) if may_be_empty and isinstance(plain, v.Bag) else condition
            if not isinstance(plain, t.Term) and not self.knows(t.negated(is_odd)):
                raise Unsupported(f"{of} that may return {v.described(plain)}", "return True or False")
        return self.truth(value)

    def reduced(self, reduction: Reduction, source: Any) -> Instance:
        """The certificate of a reduction that other code calls."""
        if not isinstance(source, Instance) or not issubclass(source.of, reduction.source) or reduction.parts:
            raise Unsupported(f"this call of {reduction.name}", "compose reductions with `>>`")
        self.require(self.admits(reduction, source), f"the precondition of {reduction.name} is met")
        return self.constructed(reduction, source)

    def constructed(self, reduction: Reduction, source: Instance) -> Instance:
        output = self.call(Host(reduction.construct), source)
        if not isinstance(output, Instance) or output.of is not Certificate:
            output = Instance(Certificate, {"target": output, "forward": None, "backward": None})
        target = output.fields["target"]
        if not isinstance(target, Instance) or not issubclass(target.of, reduction.target):
            raise Unsupported(f"a construction that may return something other than a {reduction.target.__name__}")
        return output


def _coding() -> type:
    from certify.problems.partial_coding import PartialCoding

    return PartialCoding
