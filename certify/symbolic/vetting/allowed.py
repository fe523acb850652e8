"""The values that traced code may touch. None of them can tell a traced value from a plain one unrecorded."""

import builtins
import collections
import copy
import dataclasses
import functools
import heapq
import itertools
import math
import operator
from bisect import bisect_left, bisect_right
from decimal import Decimal
from fractions import Fraction
from typing import Any

#: Types whose values hold nothing that could change.
ATOMS = frozenset({int, bool, str, bytes, float, complex, type(None), type(...), range, Fraction, Decimal, object})
FROZEN = frozenset({tuple, frozenset})
CHANGEABLE = frozenset(
    {list, set, dict, collections.deque, collections.Counter, collections.defaultdict, collections.OrderedDict}
)
VIEWS = frozenset({type({}.keys()), type({}.values()), type({}.items())})
ERRORS = (
    LookupError,
    KeyError,
    IndexError,
    ValueError,
    ArithmeticError,
    ZeroDivisionError,
    StopIteration,
    AssertionError,
)


def _named(module: Any, names: str) -> list[Any]:
    return [getattr(module, name) for name in names.split() if hasattr(module, name)]


#: Functions that change nothing, though they may use up an iterator or call a function that they are given.
PURE = frozenset(
    [
        *(ATOMS | FROZEN | CHANGEABLE),
        *_named(
            builtins,
            "abs all any bin chr divmod enumerate filter format hash hex isinstance iter len map max min next ord pow "
            "repr reversed round slice sorted sum zip",
        ),
        *_named(math, "ceil comb factorial floor gcd isqrt lcm log log10 log2 perm prod sqrt trunc isclose isinf fabs"),
        *_named(
            itertools,
            "accumulate batched chain combinations combinations_with_replacement compress count cycle dropwhile "
            "filterfalse groupby islice pairwise permutations product repeat starmap takewhile zip_longest",
        ),
        *_named(
            operator,
            "abs add and_ contains countOf eq floordiv ge getitem gt indexOf invert itemgetter le lshift lt mod mul ne "
            "neg not_ or_ pow rshift sub truediv truth xor",
        ),
        *(functools.reduce, functools.partial, bisect_left, bisect_right, copy.copy, copy.deepcopy),
    ]
)
FUNCTIONS = PURE | {super, print, dataclasses.replace, *_named(heapq, "heapify heappop heappush")}

#: The methods of the changeable types that change them, and the functions that do.
CHANGING_NAMES = frozenset(
    "add append appendleft clear difference_update discard extend extendleft heapify heappop heappush insert "  # noqa: SIM905
    "intersection_update move_to_end pop popitem popleft remove reverse rotate setdefault sort subtract "
    "symmetric_difference_update update __init__ __post_init__ __setattr__".split()
)

#: What may be asked of a NetworkX graph: it only looks its arguments up in dictionaries.
GRAPH_ATTRIBUTES = frozenset(
    "adj degree edges get_edge_data graph has_edge has_node in_degree in_edges is_directed is_multigraph name "  # noqa: SIM905
    "neighbors nodes number_of_edges number_of_nodes order out_degree out_edges pred predecessors size succ "
    "successors".split()
)

#: Packages that constructions build models with. Their code is never looked into.
MODELLING_LIBRARIES = frozenset({"cnfgen", "dimod", "highspy", "ortools", "pulp", "pyomo", "pysat", "qubovert"})
