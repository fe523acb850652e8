"""LP and MPS files: each gives the model that it means, or says why not."""

import bz2
import gzip
import lzma
from fractions import Fraction
from functools import partial

import pulp
import pytest

from certify import Model, check, reduction, solve
from certify.core.errors import DefinitionError, UsageError
from certify.formats.instances import read_instance
from certify.problems import SubsetSum
from tests.support.commands import run


def lp(rest="", x="x"):
    return f"Maximize\n obj: 2 {x} + y\nSubject To\n c: {x} + y <= 4\nBounds\n y <= 3\n{rest}\nEnd\n"


def mps(head="OBJSENSE\n MAX", rows="", rest=" UP b x 3", x="x", sides=""):
    columns = f" {x} obj 2 c 1\n y obj 1\n y c 1"
    top = f"{head}\nROWS\n{rows}\n N obj\n L c\nCOLUMNS\n{columns}"
    return f"{top}\nRHS\n r c 4\n{sides}\nBOUNDS\n UP b y 3\n{rest}\nENDATA\n"


FIXED = """NAME          spaces
ROWS
 N  my cost
 G  row 1
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x 1       my cost   1.5D0          row 1     2
    MARKER    'MARKER'                 'INTEND'
RHS
              row 1     3
BOUNDS
 PL           x 1
ENDATA
"""


@pytest.fixture
def read(tmp_path):
    def model_in(data, name="model"):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return Model.read(tmp_path / name)

    return model_in


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (lp(" x <= 3"), 7),
        (lp(" x <= 3\nBinary\n x"), 5),
        (lp(" x = 0\nbinaries x"), 3),
        (lp(" x <= 3\nBin\n x\nGeneral\n y"), 5),
        (lp(" x <= 3\nBin\nGeneral\n x"), 7),
        (lp(" x free\nBinary\n x").replace("2 x", "-2 x"), 3),
        (lp(" x[0,-1] <= 3\nBinary\n x[0,-1]", "x[0,-1]"), 5),
        (lp(" x\u00a0\u2264 3").replace("+ y\n", "\u2212 y\n"), 6),
        ("max\n obj:[2 x[a]*y[b]]/2\nst\nbin\n x[a] y[b]\nend", 1),
        ("min\n obj: 3\nst\nend", 3),
        *[(mps(head), 7) for head in ("OBJSENSE MAXIMIZE", "NAME\nobjsense\nmax", "*SENSE:Maximize\nNAME t")],
        (mps("*SENSE:Maximize").replace("obj 2", "obj 2.000000000000e+00"), 7),
        (mps("*SENSE:Maximize").replace("obj 2", "obj -2.000000000000e0").replace("obj 1", "obj -1.000000000000e0"), 7),
        (mps("NAME max"), 0),
        (mps("OBJNAME\n obj\nOBJSENSE MAX", " N other"), 7),
        (mps("OBJSENSE MAX\nOBJNAME obj", " N other"), 7),
        *[(mps(x=name, rest=f" UP b {name} 3"), 7) for name in ("name", "OBJSENSE", "RHS", "max", "x[1]")],
        (mps(rest=" BV b x\n UP b x 3"), 5),
        (mps(rest=" BV x 1"), 5),
        (mps(rest=" UI b x 2.5"), 6),
        (mps(rest=" MI b x\n UP b x -1"), 1),
        (mps(rest=" UP b x 1e30"), 8),
        (mps(sides=" r obj 10 $ minus the constant"), -3),
        (mps("NAME", sides="RANGES\n c 1.5"), Fraction(5, 2)),
        (mps(sides="RANGES\n c -1").replace(" L c", " E c"), 7),
        (mps(sides="RANGES\n c 1").replace(" L c", " E c"), 8),
        (mps(rest=" BV b x\n LI b y 0\nQUADOBJ\n x y 2\n x x 2"), 12),
        (mps(rest=" BV b x\n LI b y 0\nQMATRIX\n x y 2\n y x 2\n x x 2"), 12),
        (FIXED, 3),
    ],
)
def test_a_file_gives_the_optimum_that_it_means(read, text, optimum):
    found = solve(read(text))
    assert (found.value, found.warnings) == (optimum, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lp(" x <="), "line 8: HiGHS cannot read"),
        (lp("General\n x, y"), "line 8: 'x,' is no name"),
        *[(lp(x=x), "is no name") for x in ("(x + z)", "(y)", "·x", "y²")],
        (mps(rest=" PL b x\n UP b x 3"), "upper bound of 'x' is given twice"),
        (lp("General\n x\nint\n y"), "'int' could be a variable or a heading"),
        (lp("General\nbin\ny", "bin"), "'bin' could be a variable or a heading"),
        (lp(" x <= " + "9" * 10**6), "line 7: a solver would round"),
        (mps(rest=" UP b x -1"), "line 16: 'x' has a negative upper bound"),
        (mps(rest=" UP b x 3,5"), "line 16: expected a number"),
        (mps(rest=" UP b x 9007199254740993"), "would round 9007199254740993"),
        (mps(rest=" UP b y 2"), "upper bound of 'y' is given twice"),
        (mps(rest=" UP other x 2"), "two sets"),
        (mps(rest=" SC b x 2"), "semi-continuous"),
        (mps(rest="SOS\n S1 s"), "section 'SOS'"),
        (mps(rest="QCMATRIX c\n x x 1"), "section 'QCMATRIX'"),
        (mps(rest="QMATRIX\n x y 1"), "not symmetric"),
        (mps(sides=" r d 1"), "'d' is no row"),
        (mps("OBJSENSE\n BEST"), "'BEST'"),
        (mps("*SENSE:Minimize\nOBJSENSE MAX"), "both to maximise and to minimise"),
        (mps("*SENSE:Maximize", rest=" UP b x 3.000000000000e0\n LO b x 1.000000000000e+00"), "PuLP 3 and another"),
        (mps("OBJNAME c"), "no N row"),
        (mps().removesuffix("ENDATA\n"), "stops short"),
        (mps() + mps(), "more of a model after ENDATA"),
        ("1 2\n", "no LP or MPS file"),
    ],
    ids=lambda value: value[:30],
)
def test_a_doubtful_file_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(UsageError, match=cause):
        read(text)


def test_a_reading_that_solvers_differ_on_is_announced(read):
    assert "first of several N rows" in solve(read(mps(rows=" N other"))).warnings[0]
    assert "not under COLUMNS" in solve(read(mps(rest=" BV b z\nQUADOBJ\n z z 2"))).warnings[0]
    assert "follows ENDATA" in solve(read(mps() + "IMPORTANCES\nx 2\n")).warnings[0]
    assert "another variable than 'x'" in solve(read(lp(" X <= 1"))).warnings[0]
    assert "lower bound is still 0" in solve(read(lp(" x <= -1"))).warnings[0]
    found = solve(read(mps(x="m 'MARKER' 'INTORG'\n x", rest="")))
    assert (found.value, "read as binary" in found.warnings[0]) == (5, True)


@pytest.mark.parametrize("text", [lp(" x <= 3"), mps()])
def test_files_come_through_the_common_reader(read, tmp_path, text):
    expected, text = read(text), text.replace("\n", "\r")
    for pack in (gzip.compress, bz2.compress, partial(lzma.compress, preset=0)):
        assert read(pack(text.encode("utf-16"))) == expected
        with pytest.raises(UsageError, match="would round"):
            read(pack(text.replace("4", str(2**53 + 1)).encode()))
    assert read(text.encode("utf-8-sig")) == read_instance(Model, tmp_path / "model").instance == expected
    assert run("solve", "model", "-", stdin=text).stdout.startswith("optimum 7")


@pytest.mark.parametrize("write", ["writeLP", "writeMPS"])
def test_what_pulp_writes_is_read(tmp_path, write):
    program = pulp.LpProblem("small", pulp.LpMaximize)
    x, y = program.add_variable("name", 0, None, "Integer"), program.add_variable("y", None, -1)
    program += 2 * x + y
    program += x - y <= 4.5
    getattr(program, write)(str(tmp_path / "model"))
    assert solve(Model.read(tmp_path / "model")).value == 5


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    "model",
    [
        Model({"name": ("integer", 0, 3), "y": "binary"}, [({"name": 1, "y": 1}, "<=", 3)], cost={"name": -2, "y": -1}),
        Model({"x": ("integer", 0, -1)}),
        Model({"x": "binary"}, [({"x": 1}, "in", [(1, 0)])]),
        Model({"x": ("integer", None, None)}, [({"x": 1}, "in", [(1 - 10**15, 10**15 - 2)])], cost={"x": 1}),
        Model({"x": "binary", "y": ("integer", -1, 1)}, cost={("y", "y"): -1}),
        Model({"x": ("integer", None, None), "y": ("continuous", 0, None)}),
        Model(),
    ],
)
def test_writing_then_reading_keeps_the_optimum(tmp_path, model, suffix):
    model.write(tmp_path / f"model{suffix}")
    again = Model.read(tmp_path / f"model{suffix}")
    assert (solve(again).value, solve(again).warnings) == (solve(model).value, ())
    assert suffix == ".lp" or [v[1] for v in again.variables] == [v[1] for v in model.variables]


def test_a_file_that_certify_cannot_take_refutes_nothing(read):
    through_a_file = reduction(SubsetSum, Model)(lambda source: read(mps(rest=" SC b x 2")))
    with pytest.raises(DefinitionError, match="semi-continuous"):
        check(through_a_file, instances=[SubsetSum((1,), 1)])


def test_a_files_warnings_reach_a_check_and_an_unbounded_result(read):
    found = solve(read(mps(rest=" FR b z\nQUADOBJ\n x x 0").replace("x obj 2 c 1", "x obj 2")))
    assert (found.unbounded, "not under COLUMNS" in found.warnings[0]) == (True, True)
    model = read(mps(rows=" N other"))
    report = check(reduction(SubsetSum, Model)(lambda source: model), instances=[SubsetSum((1,), 1)] * 2)
    assert [warning for warning in report.warnings if "N rows" in warning] == [
        "in the target's file: took 'other', the first of several N rows, for the objective"
    ]


def test_fractions_that_add_up_to_a_whole_limit_are_written(tmp_path):
    model = Model({"x": ("integer", 0, 9)}, [([(1, "x"), (0.5,)], "<=", 3.5)], cost={"x": -1})
    model.write(tmp_path / "model.mps")
    assert solve(Model.read(tmp_path / "model.mps")).value == -3
