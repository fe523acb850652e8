"""Ordinary files read like clean ones, and doubtful ones are refused with their line."""

import csv
import io
import json
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import solve
from certify.evidence.exports import export_text
from certify.formats.instances import ReadOptions, parse_instance, read_instance
from certify.formats.text import InputError, decode_text
from certify.problems import Coloring, MaxCut, PartialCoding, Pinwheel, Satisfiability, WindowsScheduling, all_problems


def read(problem, data, name="input", **fields):
    data = data.encode() if isinstance(data, str) else data
    return parse_instance(problem, decode_text(name, data), ReadOptions(fields))


PATH = Coloring(3, ((0, 1), (1, 2)), 2)
FORMULA = Satisfiability(3, ((1, -2), (2, 3, -1)))
JOBS = WindowsScheduling((4, 6, 10))
SAME = [
    *[
        (JOBS, text)
        for text in ("4,6,10", "4 6 10", "(4, 6, 10)", "[4,\n 6,\n 10]", "4;6;10", "4\t6\n\n10\n", "4.0 +6 10.00")
    ],
    *[
        (JOBS, text)
        for text in ("# slots\n4 6 10", "My jobs\n4 6 10", "periods = 4, 6, 10", "Period\n4\n6\n10", "4,6,10,")
    ],
    (JOBS, "name,period\na,4\nb,6\nc,10"),
    (JOBS, 'Jobs, 2026\n\n"Name";"PERIOD (ms)"\n"a;b";4,0\n;\nb;6\nc;10\n'),
    (JOBS, "sep=;\nperiod;count;length\n4;1;1\n6;;\n10;1;1\n"),
    (JOBS, "job\tperiod\tcomment\na\t4\tfast\nb\t6\nc\t10\t\n"),
    (JOBS, "name  period\na  4\nb  6\nc  10"),
    (JOBS, "a,4\nb,6\nc,10"),
    (JOBS, '{"Problem": "Windows", "periods": [4.0, 6, 10]}'),
    (WindowsScheduling((30,) * 6 + (4,)), "30x6 4"),
    (WindowsScheduling((30,) * 6 + (4,)), "30 × 6, 4"),
    (WindowsScheduling((100, 200, 300)), "100,200,300"),
    (WindowsScheduling((4, 4, 8), lengths=(1, 1, 2)), "period,count,length\n4,2,1\n8,1,2"),
    (Pinwheel((2, 10**40), counts=(1, 10**30)), f"2 {10**40}x{10**30}"),
    (PATH, "c a path\np edge 3 2\ne 1 2\ne 2 3"),
    (PATH, "P COL 3 2\n\nE\t1\t2\nE 3 2\n"),
    (PATH, "p edges 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2"),
    (PATH, "p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2"),
    (PATH, "p tw 3 2\n1 2\n2 3\n"),
    *[
        (PATH, text)
        for text in (
            "0 1\n1 2",
            "# edges\n1,2\n0,1",
            "A path\nSource;Target\n0;1\n1;2",
            "u v\n0 1\n1 2",
            "0 1 {}\n1 2 {}",
        )
    ],
    *[(PATH, text) for text in ("Bg", ">>graph6<<Bg\n", '{"vertices": 3, "edges": [[0, 1], [2, 1]]}')],
    (PATH, "note,target,source\nx,1,0\ny,2,1"),
    (JOBS, "4E+00 6 1.0E+01"),
    (Coloring(("a", "b c"), (("a", "b c"),), 2), "a\tb c\n"),
    (FORMULA, "c two clauses\np cnf 3  2 \n 1 -2 0\n2 3\n-1\n0\n%\n0\n"),
    (FORMULA, "P CNF 3 2\n1 -2 0 2 3 -1 0"),
    (Satisfiability(1, ((), (1,))), "p cnf 1 2\n0\n1 0"),
    (MaxCut(3, ((0, 1, 5), (1, 2, 1)), 2), "p edge 3 3\ne 1 2 5\ne 2 1 5\ne 2 3"),
]


def needed_fields(instance):
    return {name: 2 for name in ("colors", "threshold") if hasattr(instance, name)}


@pytest.mark.parametrize(("expected", "text"), SAME)
def test_ordinary_files_read_like_clean_ones(expected, text):
    for ending, encoding in product(
        ("\n", "\r\n", "\r"), ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    ):
        data = text.replace("\n", ending).encode(encoding)
        assert read(type(expected), data, **needed_fields(expected)).instance == expected


@pytest.mark.parametrize(
    ("problem", "text", "line", "cause"),
    [
        (WindowsScheduling, "4\n2.5", 2, "not a whole number"),
        (WindowsScheduling, "1,000", 1, "ambiguous"),
        (WindowsScheduling, "1,500", 1, "ambiguous"),
        (WindowsScheduling, "4, 6, 2,500", 1, "ambiguous"),
        (WindowsScheduling, "4\n2,5\n6", 2, "ambiguous"),
        (WindowsScheduling, "4 1.000", 1, "ambiguous"),
        (WindowsScheduling, "4 1 000", 1, "ambiguous"),
        (WindowsScheduling, "4 1\u00a0500", 1, "ambiguous"),
        (WindowsScheduling, "4,,6", 1, "missing"),
        (WindowsScheduling, "4\n\n0", 3, "at least 1"),
        (WindowsScheduling, "4 1E+15", 1, "write out its digits"),
        (WindowsScheduling, "4 1_0", 1, "not a whole number"),
        (WindowsScheduling, "(4, 6", 1, "not a whole number"),
        (WindowsScheduling, "4 " + "9" * 100_001, 1, "digits"),
        (WindowsScheduling, "name,period\na,4\nb,1,000", 3, "3 cells under 2 headings"),
        (WindowsScheduling, 'name,period\na,"1,000"', 2, "ambiguous"),
        (WindowsScheduling, "period,count\n4,2\n6", 3, "stops short"),
        (WindowsScheduling, "name,period\na,4\nb,", 3, "a period is missing"),
        (WindowsScheduling, "name,period\na,4\nTotal,4", 3, "looks like a total"),
        (WindowsScheduling, "period (ms),length (us)\n4,1", 1, "different units"),
        (WindowsScheduling, "period,interval\n4,1", 1, "could be the period"),
        (WindowsScheduling, '{\n"periods":\n[4, 2.5]}', 3, "not a whole number"),
        (WindowsScheduling, '{\n"periods": [4, 0]}', 2, "at least 1"),
        (WindowsScheduling, '{"periods": [true]}', 1, "must be an integer"),
        (WindowsScheduling, '{"periods": [4],\n"periods": [6]}', 2, "appears twice"),
        (WindowsScheduling, '{"periods": [4],\n"machine": 2}', 2, "did you mean 'machines'"),
        (WindowsScheduling, '{"problem": "pinwheel", "periods": [4]}', 1, "not of windows"),
        (WindowsScheduling, '{"periods": [4, 6', 1, "stops short"),
        (WindowsScheduling, '{"periods": ' + "[" * 10_000, 1, "nested past the limit"),
        (WindowsScheduling, " \n", 1, "empty"),
        (Coloring, "p edge 3 2\ne 1 2\ne 2 4", 3, "vertex '4' is out of range"),
        (Coloring, "p edge 3 2\ne 0 2\ne 2 3", 2, "vertex '0' is out of range"),
        (Coloring, "p edge 3 3\ne 1 2\ne 2 3", 3, "stops short"),
        (Coloring, "p edge 3 1\ne 1 2\ne 2 3", 3, "goes on too long"),
        (Coloring, "p edge 3 2\ne 1 2\ne 2", 3, "expected an edge"),
        (Coloring, "c big\np edge 1000000000 0", 2, "the limit is 1,000,000"),
        (Coloring, "e 1 2\ne 2 3", 1, "no header"),
        (Coloring, "3 2\n1 2\n2 3", 1, "could be an edge, or the numbers"),
        (Coloring, "0 1\n1 2.5", 2, "not a whole number"),
        (Coloring, "Bg\nBg", 2, "exactly one"),
        (Coloring, "~~~~~~~~", 1, "not valid graph6"),
        (Satisfiability, "p cnf 2 2\n1 2 0", 2, "stops short"),
        (Satisfiability, "p cnf 2 2\n1 2 0\n-1", 3, "no closing 0"),
        (Satisfiability, "p cnf 2 1\n1 -3 0", 2, "variable '3' is out of range"),
        (Satisfiability, "1 2 0", 1, "expected the header"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_doubtful_input_is_refused_with_file_line_and_cause(problem, text, line, cause):
    with pytest.raises(InputError, match=f"^input, line {line}: .*{cause}"):
        read(problem, text, **({"colors": 2} if problem is Coloring else {}))


def test_names_survive_counts_and_code_pages():
    loaded = read(Pinwheel, "name;period;count\nKühler;4;2\nb;6;1".encode("cp1252"))
    assert loaded.names == ["Kühler #1", "Kühler #2", "b"]
    assert "Windows-1252" in loaded.warnings[0]
    assert decode_text("input", "Łódź".encode("cp1250"), "cp1250").content == "Łódź"


@st.composite
def written_instances(draw):
    problem, suffixes = draw(
        st.sampled_from(
            [
                (Coloring, [".col", ".gr", ".g6"]),
                (MaxCut, [".col"]),
                (Satisfiability, [".cnf"]),
                (WindowsScheduling, [".txt"]),
                (Pinwheel, [".txt"]),
                (PartialCoding, []),
            ]
        )
    )
    instance = draw(problem.strategy(draw(st.integers(2, 7))))
    if problem is WindowsScheduling:
        instance = problem(draw(st.lists(st.integers(1, 10**40), max_size=5)))
    return instance, export_text(instance, draw(st.sampled_from([".json", *suffixes])))


@settings(max_examples=200)
@given(written_instances())
def test_writing_then_reading_returns_the_instance(written):
    instance, text = written
    others = {name: getattr(instance, name) for name in needed_fields(instance)}
    assert read(type(instance), text, **others).instance == instance


@given(Coloring.strategy(6), st.sampled_from(" \t,;"))
def test_an_edge_list_returns_its_edges(graph, separator):
    text = "\n".join(separator.join(map(str, row)) for row in [("source", "target"), *graph.edges, (0, 5)])
    assert set(read(Coloring, text, colors=2).instance.edges) == {*graph.edges, (0, 5)}


@given(
    st.lists(st.tuples(st.text(st.characters(categories=["L", "P"]), min_size=1), st.integers(1, 10**20)), min_size=1),
    st.sampled_from(",;\t"),
)
def test_a_table_returns_its_names_and_periods(rows, separator):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows([("name", "period"), *rows])
    loaded = read(WindowsScheduling, buffer.getvalue())
    assert list(zip(loaded.names, loaded.instance.periods, strict=True)) == rows


PIECES = [
    *'pce0123-%{}[]",;:x.# \n\t~',
    "edge",
    "cnf",
    "period",
    "name",
    '"periods"',
    '"edges"',
    '"vertices"',
    "null",
    "\ufeff",
]
DAMAGED = st.tuples(
    st.sampled_from([text for _, text in SAME]), st.integers(0, 40), st.integers(0, 3), st.sampled_from(PIECES)
)
ARBITRARY = st.one_of(
    st.binary(max_size=40),
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join),
    DAMAGED.map(lambda edit: edit[0][: edit[1]] + edit[3] + edit[0][edit[1] + edit[2] :]),
)


@pytest.mark.parametrize("problem", [WindowsScheduling, Pinwheel, Coloring, MaxCut, Satisfiability, PartialCoding])
@settings(max_examples=5 * settings().max_examples)
@given(ARBITRARY)
def test_arbitrary_bytes_give_an_instance_or_our_own_error(problem, data):
    fields = {"colors": 2} if problem is Coloring else {"threshold": 2} if problem is MaxCut else {}
    try:
        assert isinstance(read(problem, data, **fields).instance, problem)
    except InputError as error:
        assert str(error).startswith("input")


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 3) | st.text(max_size=1),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("a"), inner),
)


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from(list(all_problems().values())), st.data())
def test_any_json_in_a_field_gives_an_instance_or_our_own_error(problem, data):
    fields = list(problem.instances(2))[-1].to_json()
    fields[data.draw(st.sampled_from(sorted(fields)))] = data.draw(JSON_VALUES)
    with suppress(InputError):
        assert solve(read(problem, json.dumps(fields)).instance).answer in ("yes", "no")


def test_every_public_file_reads_right(public_data):
    rows = list(csv.DictReader((public_data / "answers.tsv").read_text().splitlines(), delimiter="\t"))
    assert len(rows) > 20
    for row in rows:
        file = public_data / "files" / row["file"]
        if row["answer"].startswith("chi="):
            lines = [line.split() for line in file.read_text().splitlines() if line[:1] not in ("", "c")]
            pairs = {frozenset(int(end) - 1 for end in words[-2:]) for words in lines[1:]}
            graph = read_instance(Coloring, file, ReadOptions({"colors": int(row["answer"][4:])})).instance
            assert (len(graph.vertices), set(map(frozenset, graph.edges))) == (int(lines[0][2]), pairs)
        else:
            assert (
                solve(read_instance(Satisfiability, file).instance).answer
                == {"SAT": "yes", "UNSAT": "no"}[row["answer"]]
            )


def test_labels_stay_inside_dimacs_comments():
    graph = Coloring(("a\np edge 9 0\r", "b\x85"), (("a\np edge 9 0\r", "b\x85"),), 2)
    assert read(Coloring, export_text(graph, ".col"), colors=2).instance == Coloring(2, ((0, 1),), 2)
