"""Compressed files, and the formats of other tools: each gives the right instance, or says why not."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.evidence.exports import solution_from_literals
from certify.formats.instances import ReadOptions, parse_instance
from certify.formats.solutions import read_solution
from certify.formats.text import InputError, Text, decode_text
from certify.problems import (
    Bisection,
    Coloring,
    DirectedHamiltonianCircuit,
    MaxCut,
    Qubo,
    Satisfiability,
    WindowsScheduling,
)

FIELDS = {Bisection: {"k": 1}, Coloring: {"colors": 2}, MaxCut: {"threshold": 1}, Qubo: {"threshold": 1}}
BANNER = "%%MatrixMarket matrix "
PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda data: bz2.compress(data, 1)]


def read(problem, data, name="input", format=None):
    text = decode_text(name, data.encode() if isinstance(data, str) else data)
    return parse_instance(problem, text, ReadOptions(FIELDS.get(problem, {}), format=format))


def graphml(body, keys="", direction="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{direction}"><node id="0"/><node id="1"/>{body}</graph></graphml>'


EDGE = '<edge source="0" target="1"/>'
WEIGHTED = [
    "4 2\n1 2 5\n2 3 -1\n",
    "sep=;\n4;2\n1;2;5\n2;3;-1",
    "# Gset\n4 2 \n1 2 5.000\n3 2 -1.0e0\n",
    "4 2\n1 2 5\n2 1 5\n2 3 -1\n3 2 -1\n",
    BANNER + "coordinate integer symmetric\n% a comment\n4 4 2\n2 1 5\n3 2 -1\n",
    BANNER[1:] + "coordinate real general\n4 4 4\n2 1 5.000\n1 2 5.0e+00\n3 2 -1.\n2 3 -.1D1\n",
    BANNER + "array real symmetric\n4 4\n0\n5\n0\n0\n0\n-1\n0\n0\n0\n0\n",
    'Creator "x"\ngraph\n[\nnode [ id 0 ] node [ id 1 ] node [ id 2 ] node [ id 3 ]\n'
    "edge [ source 0 target 1 weight 5.0 ] edge [ source 2 target 1 weight -1 ] ]",
    graphml(
        '<node id="2"/><node id="3"/>' + EDGE + '<edge source="1" target="2"><data key="w">-1</data></edge>',
        '<key id="w" for="all" attr.name="Weight" attr.type="double"><default>5.0</default></key>',
    ),
]


@pytest.mark.parametrize("text", WEIGHTED)
def test_weights_and_lone_vertices_are_kept(text):
    loaded = read(MaxCut, text)
    edges = [(*sorted(ends), weight) for *ends, weight in loaded.instance.edges]
    assert (loaded.instance.vertices, edges, loaded.warnings) == ((0, 1, 2, 3), [(0, 1, 5), (1, 2, -1)], [])


@pytest.mark.parametrize("write", [nx.generate_graphml, nx.generate_gml, lambda g: [nx.to_sparse6_bytes(g).decode()]])
@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.empty_graph(2), nx.MultiGraph([(0, 1), (0, 1), (1, 2)])])
def test_what_networkx_writes_is_read(write, graph):
    assert read(MaxCut, "\n".join(write(graph))).instance == MaxCut.from_networkx(graph, 1)


def test_directions_follow_the_file():
    def arcs(text):
        return set(read(DirectedHamiltonianCircuit, text).instance.edges)

    assert arcs(BANNER + "coordinate pattern general\n2 2 1\n2 1") == {(1, 0)}
    assert arcs(BANNER + "array integer general\n2 2\n0\n1\n0\n0") == {(1, 0)}
    assert arcs(graphml(EDGE, direction="directed")) == {(0, 1)}
    for text in (BANNER + "coordinate pattern symmetric\n2 2 1\n2 1", graphml(EDGE), "A_"):
        assert arcs(text) == {(0, 1), (1, 0)}


@pytest.mark.parametrize("topology", ["0", "unconstrained"])
def test_a_qubo_file(topology):
    text = f"c two of three\np  qubo  {topology}  3  2  1\n0 0 -1.000\n2 2 0\nc couplers\n0 2 4\n"
    assert read(Qubo, text).instance == Qubo(3, ((0, 0, -1), (0, 2, 4)), 1)


def test_counts_above_plain_edges_are_read_on_request():
    assert read(Coloring, "4 2\n1 2\n2 1\n1 3\n3 1", format="gset").instance == Coloring(4, ((0, 1), (0, 2)), 2)


@pytest.mark.parametrize(
    ("problem", "data", "warning"),
    [
        (Coloring, "4 9\n1 2\n2 3\n3 4", "line 1: took this line for an edge"),
        (Coloring, "3 2\n10 20\n20 30", "line 1: took this line for an edge"),
        (Coloring, "2 3\n1 2\n1 3", "line 1: took this line for an edge"),
        (Coloring, "3 2\n2 3\n1 2\n2 1", "line 1: took this line for an edge"),
        (Coloring, "left,right\nann,bob\nbob,cy", "line 1: took this line for an edge"),
        (Coloring, "0,1\nann,bob\nbob,cy", "line 1: took this line for an edge"),
        (Coloring, "nodes 3\nedges 2\n1 2\n2 3", "line 1: took this line for an edge"),
        (MaxCut, "0 1 1\n1 0 1\n1 1 0", "adjacency matrix"),
        (MaxCut, "a,b,\nb,c,2", "have no weight"),
        (Coloring, "\u00e9 a\na e\u0301", "two Unicode forms"),
        (MaxCut, "1 2 3\n2 1 4", "two edges"),
        (Coloring, graphml(EDGE, direction="directed"), "ignored the edges' directions"),
        (Coloring, BANNER + "coordinate real symmetric\n2 2 1\n2 1 0.25", "ignored the edges' weights"),
        (Coloring, BANNER + "coordinate real symmetric\n2 2 1\n2 1 0", "its value is 0"),
        (Coloring, BANNER + "coordinate pattern symmetric\n2 2 1\n2 2", "line 3: vertex 2 has a self loop"),
        (WindowsScheduling, '{"periods": [4], "names": ["насос"]}'.encode("cp1251"), "Windows-1252"),
        (Coloring, '{"vertices": ["Ѓ", "Ќ"], "edges": []}'.encode("cp1251"), "Windows-1252"),
    ],
)
def test_a_guess_is_announced(problem, data, warning):
    assert warning in " ".join(read(problem, data).warnings)


def test_xml_declares_its_encoding():
    text = '<?xml version="1.0" encoding="windows-1251"?>' + graphml('<node id="узел"/>')
    loaded = read(Coloring, text.encode("cp1251"))
    assert (loaded.instance.vertices, loaded.warnings) == (("0", "1", "узел"), [])


def archives():
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("a.col", "p edge 1 0")
    with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.col"))
    return [(Coloring, zipped.getvalue(), "zip archive"), (Coloring, tarred.getvalue(), "tar archive")]


REFUSED = [
    (Coloring, "4 3\n1 2\n2 1\n1 3\n3 1\n1 4\n4 1", "line 1: this could be an edge"),
    (Coloring, "3 2\na b\nb c", "line 1: this could be an edge"),
    (Coloring, "3 3 2\n2 1\n3 2", "line 1: .*MatrixMarket"),
    (MaxCut, "4 3\n1 2 1\n2 3 1", "line 3: the file stops short"),
    (MaxCut, "4 3\n1 2 1\n2 3 1\n3 5 1", "line 4: vertex '5' is out of range"),
    (MaxCut, BANNER + "coordinate real symmetric\n2 2 1\n2 1 0.5", "line 3: .*not a whole number"),
    (Coloring, BANNER + "coordinate pattern general\n2 3 1\n2 1", "line 2: .*square"),
    (Coloring, BANNER + "coordinate pattern general\n2 2 2\n2 1", "stops short"),
    (Coloring, BANNER + "coordinate pattern general\n2 2 1\n0 1", "line 3: .*out of range"),
    (Coloring, BANNER + "coordinate complex hermitian\n2 2 1\n2 1 1 1", "line 1: .*'complex'"),
    (WindowsScheduling, BANNER + "coordinate pattern general\n2 2 1\n2 1", "Matrix Market file, which is no input"),
    (Coloring, ":~~~~~~~~", "the limit is 1,000,000"),
    (Coloring, ":An\n:An", "exactly one"),
    (Coloring, graphml('<edge source="0" target="7"/>'), "'7', which is no node"),
    (Coloring, graphml('<node id="2"><graph><node id="3"/></graph></node>'), "nested"),
    (Coloring, graphml("<hyperedge/>"), "hyperedges"),
    (Coloring, "\n\n" + graphml("<node>"), "line 3: this is not valid XML"),
    (Coloring, '<!DOCTYPE graphml [<!ENTITY a "b">]>' + graphml(""), "entity"),
    (Coloring, "graph [\nnode [ id 0 ]\nedge [ source 0", "line 3: cannot read this GML"),
    (Qubo, "p qubo 0 2 1 1\n0 0 1", "stops short"),
    (Qubo, "p qubo 0 2 0 2\n0 1 1\n1 0 1", "line 3: .*twice"),
    (Qubo, "p qubo 0 2 0 1\n0 2 1", "line 2: .*out of range"),
    (Coloring, "p qubo 0 2 0 1\n0 1 1", "no input for coloring"),
    (Coloring, "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3", "METIS"),
    (Coloring, "0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0", "adjacency matrix"),
    (Coloring, "graph G {\n a -- b\n}", "DOT"),
    (Coloring, "\n".join(nx.generate_pajek(nx.path_graph(2))), "Pajek"),
    (Coloring, "\n".join(nx.generate_gexf(nx.path_graph(2))), "GEXF"),
    (Coloring, '{"nodes": [], "links": []}', "node-link"),
    (Coloring, "&AG", "digraph6"),
    (Coloring, "NAME: a\nTYPE: TSP\nNODE_COORD_SECTION\n1 0 0", "TSPLIB"),
    (Satisfiability, "p wcnf 1 1 2\n2 1 0", "WCNF"),
    (Satisfiability, "p cnf 1 1\na 1 0\n1 0", "QDIMACS"),
    (Satisfiability, "+1 x1 +1 x2 >= 1;", "OPB"),
    (Satisfiability, "(set-logic QF_LIA)", "SMT-LIB"),
    (Coloring, b"\x28\xb5\x2f\xfd\x00", "Zstandard"),
    (Coloring, pickle.dumps([1]), "pickle"),
    (Coloring, gzip.compress(gzip.compress(b"0 1", mtime=0), mtime=0), "inside"),
    *archives(),
]


@pytest.mark.parametrize(("problem", "data", "cause"), REFUSED, ids=[cause for _, _, cause in REFUSED])
def test_a_refusal_names_the_cause_or_the_format(problem, data, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(problem, data)
    assert "CSV" not in str(refusal.value)


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_files_are_read_whole_and_within_the_limit(pack):
    first, second = pack(b"0 1\n"), pack(b"1 2\n")
    assert read(Coloring, first + second + b"\0" * 4).instance == Coloring(3, ((0, 1), (1, 2)), 2)
    for broken in (first[:-3], first + second[:-3], first + b"?" + second[1:]):
        with pytest.raises(InputError, match=r"stops short|damaged"):
            read(Coloring, broken)
    assert len(decode_text("input", pack(b" " * 999), limit=999).content) == 999
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        decode_text("input", pack(b" " * 500) * 2, limit=999)


@given(st.sampled_from([*WEIGHTED, ":Fa@x^"]), st.data())
def test_a_damaged_file_gives_an_instance_or_our_own_error(text, data):
    place = data.draw(st.integers(0, len(text)))
    damaged = text[:place] + data.draw(st.sampled_from(["", *'[]<>"-0e~ \n'])) + text[place + 1 :]
    try:
        assert isinstance(read(MaxCut, damaged).instance, MaxCut)
    except InputError as error:
        assert str(error).startswith("input")


def solution(instance, output):
    return read_solution(instance, Text("output", output), lambda true: solution_from_literals(instance, true))


FORMULA = Satisfiability(2, ((-1,), (2,)))


@pytest.mark.parametrize("output", ["s SATISFIABLE\nv -1 2 \n", "v -1\nv 2", "SAT\n-1 2 0", "sat\n-1 2", "-1 2 0\n"])
def test_sat_solvers_output(output):
    assert solution(FORMULA, output) == {1: 0, 2: 1}


@pytest.mark.parametrize("output", ["sat\n(\n)\n", "sat\n(model\n)", "sat\n(\n; no variables\n)", "s SATISFIABLE\nv"])
def test_an_empty_model_leaves_every_variable_free(output):
    assert solution(Satisfiability(2, ()), output) == {1: 0, 2: 0}


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("INDET\n", "INDET: it stopped without deciding"),
        ("c done\ns SATISFIABLE\n", "did not print it"),
        ("\n", "empty"),
        ("v -1", "stops short"),
        ("sat\n((define-fun v_x0 () Bool false)", "stops short"),
        ("sat\n((define-fun y () Bool false))", "variables that certify exports"),
    ],
)
def test_output_without_a_whole_model_is_explained(output, cause):
    with pytest.raises(InputError, match=cause):
        solution(FORMULA, output)


def edges_of(problem, data, name="input"):
    loaded = read(problem, data, name)
    return {frozenset(edge[:2]) for edge in loaded.instance.edges}, " ".join(loaded.warnings)


WORDS = ["node0", "node1", "node2", "start", "end", "head", "tail", "from", "to", "source", "target", "a"]


@given(st.lists(st.permutations(WORDS).map(lambda words: words[:2]), min_size=1, max_size=6), st.sampled_from(" ,\t"))
def test_no_edge_is_lost_in_silence_for_looking_like_a_header(edges, separator):
    def lines(rows):
        return "".join(separator.join(row) + "\n" for row in rows)

    expected = set(map(frozenset, edges))
    found, warnings = edges_of(Coloring, lines([("source", "target"), *edges, ("source", "a")]))
    assert found == expected | {frozenset(("source", "a"))}
    found, warnings = edges_of(Coloring, lines([("x", "y"), *edges, ("y", "z")]))
    assert found == expected | {frozenset("xy"), frozenset("yz")} or "title" in warnings


@pytest.mark.parametrize(
    ("data", "edges", "warning"),
    [
        ("source target\nnode0 node1\nnode1 node2\nnode2 node0\n", 3, ""),
        ("source,target\nann,bob\nbob,cy\nsource,target\ncy,dee\n", 3, ""),
        ("node1 node2\nnode2 node3\nnode3 node1\n", 3, "for an edge"),
        ("node0 node1\nnode0 node2\nnode1 node2\n", 3, "for an edge"),
        ("a b\nb c\nhead tail\nc d\n", 4, "for an edge"),
        ("Graph A\nsource target\nA B\n", 1, "for a title"),
        ("Flights from A to B\nsource target\nA B\n", 1, ""),
        ("source target\nsource a\na target\n", 2, "for a header"),
        ('source,target\nann,bob\n#ops,ann\n"%cpu",bob\nbob,#dev\n', 4, "'#ops' for a vertex"),
        ("source,target\nann,bob\n#bob,ann\n", 1, "for a comment"),
        ("source target\na b\n# a long note\n% another one here\nb c\n", 2, ""),
        ("source target\n#TODO check\na b\n", 1, "for a comment"),
        ("source,target\n#1,#2\n#2,#3\n#3,#1\na,b\n", 4, "'#1' for a vertex"),
        ("source,target\n#py,py\npy,java\njava,#py\n", 3, "'#py' for a vertex"),
        ("# source target\n0 1\n1 2\n2 0\n", 3, ""),
        ("# source target weight\n0 1 5\n1 2 6\n2 0 7\n", 3, "weights"),
        ("# format: u v {'weight': w}\n0 1\n1 2\n", 2, ""),
        ("1e+05 2\n2 3\n3 4\n", 3, "most vertices are numbers"),
        ("ann bob\n#ops ann\n", 1, "for a comment"),
        ("#from to\n1 2\n#2 3\n", 1, ""),
        ("1E+00,2\n2.000e+00,0.000e+00\n0,\uff11\n", 3, ""),
        ("1 2\n2 3\nEnd graph\n", 3, "most vertices are numbers"),
        ("ann bob\nBob ann\n", 2, "also as 'bob'"),
        ("a b\nA b\n", 2, ""),
        ("source,target,weight\n1,2,\n2,3,\n", 2, "weights is empty"),
    ],
)
def test_doubtful_lines_of_an_edge_list_are_kept_or_named(data, edges, warning):
    found, warnings = edges_of(Coloring, data)
    assert len(found) == edges
    assert warning in warnings if warning else not warnings


def test_weights_as_other_tools_write_them():
    listed = read(MaxCut, "0 1 {'weight': 3, 'color': 'red'}\n1 2 {'weight': 4.0}\n")
    assert (listed.instance.edges, listed.warnings) == (
        ((0, 1, 3), (1, 2, 4)),
        ["input: ignored the attribute 'color'"],
    )
    gml = 'graph [ node [ id 1 label "1e5" ] node [ id 2 label "b" ] edge [ source 1 target 2 weight {} ] ]'
    assert read(MaxCut, gml.format("1e+05")).instance.edges == (("1e5", "b", 100_000),)
    with pytest.raises(InputError, match="not a whole number"):
        read(MaxCut, gml.format("5e-05"))
    assert "ignored weight=" in edges_of(MaxCut, graphml('<edge source="0" target="1" weight="5"/>'))[1]


def test_what_a_problem_cannot_hold_gets_a_warning():
    assert "parallel edges" in edges_of(Bisection, graphml(EDGE * 2))[1]
    assert not edges_of(Coloring, graphml(EDGE * 2))[1]
    assert "one arc" in edges_of(DirectedHamiltonianCircuit, "p edge 2 1\ne 1 2\n")[1]
    assert not edges_of(DirectedHamiltonianCircuit, "p edge 2 1\na 1 2\n")[1]


@pytest.mark.parametrize(
    ("name", "data", "title"),
    [
        ("g.lgl", "# x\ny 1\n", "LGL"),
        ("out.g", "% bip unweighted\n1 2\n2 1\n", "KONECT"),
        ("g.gr", "p sp 2 1\na 1 2 5\n", "shortest paths"),
        ("g.txt", "#write.py\n# GMT Mon Dec 21 03:02:45 2026\n# \n0 1 2\n", "adjacency list"),
    ],
)
def test_formats_that_pass_for_edge_lists_are_refused_by_name(name, data, title):
    with pytest.raises(InputError, match=title):
        read(Coloring, data, name)
