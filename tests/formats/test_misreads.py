"""Inputs that could pass for another instance: each gives the one that it means, a warning or a refusal."""

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certify import Model
from certify.core.acceptance import accepts
from certify.core.digits import from_digits, long_integers, to_digits
from certify.core.errors import UsageError
from certify.evidence.exports import export_text
from certify.formats.instances import ReadOptions, parse_instance
from certify.formats.solutions import read_solution
from certify.formats.text import InputError, Text
from certify.problems import (
    DirectedHamiltonianCircuit,
    HamiltonianCircuit,
    HamiltonianPath,
    MaximumCut,
    Satisfiability,
    WindowsScheduling,
)


def read(problem, content):
    return parse_instance(problem, Text("input", content), ReadOptions())


@pytest.mark.parametrize(
    "text",
    [
        "(1, 2)\n(2, 3)\n(3, 1)\n",
        "source,target\n(1, 2)\n(2, 3)\n(3, 1)\n",
        "{1, 2}\n{2, 3}\n{3, 1}",
        "(1,2), (2,3), (3,1)",
        "[[1, 2],\n [2, 3],\n [3, 1]]\n",
        "[\n [\n  1,\n  2\n ],\n [2, 3], [3, 1]\n]",
        "[[1 2]\n [2 3]\n [3 1]]",
        "array([[1, 2], [2, 3], [3, 1]])",
        "EdgeView([('1', '2'), ('2', '3'), ('3', '1')])",
        "# a triangle\nedges = [\n (1, 2),  # first\n (2, 3),\n (3, 1),\n]",
        "E = {{1,2},{2,3},{3,1}};",
        "1 -> 2\n2 -> 3\n3 -> 1",
    ],
)
def test_edges_in_brackets_or_with_arrows(text):
    loaded = read(DirectedHamiltonianCircuit, text)
    assert (loaded.instance, loaded.warnings) == (DirectedHamiltonianCircuit((1, 2, 3), ((1, 2), (2, 3), (3, 1))), [])


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("[('a b', \"c's\", {'weight': 3}), ('d, e', 'a b', 4.0)]", (("a b", "c's", 3), ("d, e", "a b", 4))),
        ("(0, 0)\t(0, 1)", (("(0, 0)", "(0, 1)", 1),)),
        ("v v'\nv' x[0]", (("v", "v'", 1), ("v'", "x[0]", 1))),
        ("p edge 2 1\ne 1 2 3\ne 1 2 3", ((0, 1, 3),)),
        ("p edge 2 2\ne 1 2 3\ne 1 2 3", ((0, 1, 3), (0, 1, 3))),
        ("####\n### 1 2\n1 2 #note", ((1, 2, 1),)),
    ],
)
def test_names_and_weights_that_mean_one_thing(text, edges):
    loaded = read(MaximumCut, text)
    assert (loaded.instance.edges, loaded.warnings) == (edges, [])


@pytest.mark.parametrize("text", ["1. 4\n2. 6\n3. 12", "1) 4\n2) 6\n4) 12", "0: 4\n1: 6\n2: 12", "1. 4 2. 6 3. 12"])
def test_marked_row_numbers_are_no_periods(text):
    loaded = read(WindowsScheduling, text)
    assert (loaded.instance.periods, loaded.warnings) == ((4, 6, 12), [])


HEADER = "source,target,weight\n"
DIGITS = "9" * 10**6


@pytest.mark.parametrize(
    ("problem", "text", "cause"),
    [
        *[
            (MaximumCut, text, "is no vertex")
            for text in ("(1, 2) 5", "<1, 2>", "\uff081, 2\uff09", "(1, 2)\n2, 3", "1: 2\n2: 3")
        ],
        *[(MaximumCut, text, "is no vertex") for text in ("target,source\n(1, 2)", '"New York" Boston', "1 => 2")],
        (MaximumCut, "1. 2 3\n2. 3 4", "lines are numbered"),
        (MaximumCut, "[[1, 3], [0, 2], [1, 3], [0, 2]]", "each vertex's neighbours"),
        (MaximumCut, "p edge 2 1\ne 1 2 3\ne 1 2 4", "goes on too long"),
        *[
            (MaximumCut, HEADER + row + "\n2,3,5", "line 2: .* spreadsheet's error")
            for row in ("#N/A,2,465", "1,#REF!,4", "a,b,#DIV/0!", "#WERT!,2,4", "####,2,4", "a,b,####", "Err:502,2,4")
        ],
        *[(MaximumCut, text, "spreadsheet's error") for text in ("#N/A,2\n2,3", "1 2 #NAME?", "[(#N/A, 2), (2, 3)]")],
        *[
            (WindowsScheduling, text, "spreadsheet's error")
            for text in ("4\n#N/A\n6", "4 #DIV/0! 8", "period\n4\n#N/A", "name,period\n#N/A,#N/A\na,4")
        ],
        *[
            (WindowsScheduling, text, "row numbers or periods")
            for text in ("1\t4\n2\t6\n3\t12", "1, 4\n2, 6", "4 1\n6 2", "1 2 3\n4 6 12", "1. 4\n2. 6 8")
        ],
        (MaximumCut, "<graphml><graph>" + "<x>" * 2000 + "</x>" * 2000 + "</graph></graphml>", "nested past the limit"),
        (WindowsScheduling, f"{DIGITS} 4", "1,000,000 digits"),
        (MaximumCut, f"graph [ node [ id {DIGITS} ] ]", "1,000,000 digits"),
        (Model, f'{{"cost": [["{DIGITS}/3"]]}}', "1,000,000 digits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_could_mean_two_things_is_refused(problem, text, cause):
    with pytest.raises(InputError, match=cause):
        read(problem, text)


@pytest.mark.parametrize(
    ("problem", "text", "warning"),
    [
        (MaximumCut, "source target\na: b\nc: d", "'a:' for a vertex"),
        (MaximumCut, "'1' 2\n2 a\n1 a", "with its punctuation"),
        (MaximumCut, "1-2, 2-3", "not for an edge"),
        (MaximumCut, "source,target\nn/a,2\n2,3", "'n/a' for a vertex"),
        (MaximumCut, "source,target\nNaN,a\na,b", "missing value"),
        (MaximumCut, HEADER + "#FEIL!,2,4\n2,3,5", "for a comment"),
        (MaximumCut, "[[0, 1, 2], [1, 2, 0]]", "all sources and all targets"),
        (MaximumCut, "0 1 3\n0 1 3", "listed twice"),
        (HamiltonianCircuit, "p edge 2 1\na 1 2", "ignored the edges' directions"),
        (WindowsScheduling, "101 4\n102 6", "2 columns"),
        (WindowsScheduling, "period\n4\n####\n6", "for a comment"),
    ],
)
def test_a_likely_reading_is_announced(problem, text, warning):
    assert warning in " ".join(read(problem, text).warnings)


@given(st.integers(0, 5000), st.integers(-(10**30), 10**30), st.sampled_from([2, 7, 10]))
def test_long_numbers_to_digits_and_back(exponent, rest, base):
    for number in (base**exponent + rest, rest - base**exponent):
        with long_integers():
            assert (to_digits(number), from_digits(str(number))) == (str(number), number)


def test_a_directed_graph_is_never_exported_as_undirected():
    graph = DirectedHamiltonianCircuit(3, ((0, 1), (0, 2), (2, 1)))
    assert export_text(graph, ".col") == "p edge 3 3\na 1 2\na 1 3\na 3 2\n"
    loaded = read(DirectedHamiltonianCircuit, export_text(graph, ".col"))
    assert (loaded.instance, loaded.warnings) == (graph, [])
    for suffix in (".gr", ".g6"):
        with pytest.raises(UsageError, match=suffix):
            export_text(graph, suffix)


def solution(instance, output):
    return read_solution(instance, Text("output", output), set)


def test_the_model_that_z3_prints_for_an_export():
    path, context = HamiltonianPath(4, ((0, 2), (2, 1), (1, 3))), z3.Context()
    output = z3.Z3_eval_smtlib2_string(context.ref(), export_text(path, ".smt2"))
    assert accepts(path, solution(path, output))


FORMULA = Satisfiability(2, ((-1,), (2,)))


@pytest.mark.parametrize(
    "output",
    [
        "sat\n((define-fun v_x1 () Int\n 1) (define-fun t3 () Bool (and (= v_x0 1) (= v_x1 0))))",
        "(model (define-fun |v_x1| () Bool true) (define-fun t3 () Bool (or v_x0 true)))",
        "sat\n((v_x0 0) (v_x1 1))",
        "sat\n(= v_x0 false)\n(= v_x1 true)",
    ],
)
def test_only_whole_entries_of_a_model_are_values(output):
    assert solution(FORMULA, output) == {1: 0, 2: 1}


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("((v_x0 0))\n((v_x0 1))", "more than one model"),
        ("((define-fun v_x0 () Int (- 1)))", "out of range"),
        ("((define-fun v_x0 () Int (+ 1 0)))", "no plain number"),
        ("((v_x7 1))", "no variable v_x7"),
        (export_text(FORMULA, ".smt2"), "this is the script"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_model_is_refused(output, cause):
    with pytest.raises(InputError, match=cause):
        solution(FORMULA, output)


@pytest.mark.parametrize(
    ("text", "periods", "doubt"),
    [
        *[(text, (4, 6), "####") for text in ("4\n####\n6", "4 6 #### 12", "4,6,####,12")],
        *[(text, (1, 4, 2, 6), "row numbers") for text in ("1 4 2 6", "1,4,2,6")],
        ("2\n4 6", (2, 4, 6), "number of jobs"),
        *[(text, (1, 4, 2, 6), None) for text in ("[1, 4, 2, 6]", "(1 4\n2 6)", "1\n4\n2\n6")],
        *[(text, (4, 6), None) for text in ("####\n# jobs\n####\n4 6", "4 6 ### in slots")],
    ],
)
def test_a_list_of_periods_that_may_hold_something_else(text, periods, doubt):
    loaded = read(WindowsScheduling, text)
    assert loaded.instance.periods == periods
    assert [doubt in warning for warning in loaded.warnings] == [True] * bool(doubt)


def test_several_edges_on_a_line_do_not_pass_for_one():
    for text in ("1 2, 2 3", "1,2 2,3", "source,target\n1 2, 2 3\n3 4, 4 1"):
        assert "took '" in read(MaximumCut, text).warnings[0]
    for text, cause in [("1 4 2 6", "expected two vertices"), ("  (0, 1)\t5\n  (1, 2)\t7", "an edge with its weight")]:
        with pytest.raises(InputError, match=cause):
            read(MaximumCut, text)
