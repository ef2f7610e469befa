"""A written model is the same model to every reader, or is not written."""

import contextlib
import math
import os
import stat
from pathlib import Path

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model_samples import LP, MPS, edited, highs_view, optimum, save, scip_view

from exactlift._base.names import fresh_names
from exactlift._files import ModelFileError, ModelFileWarning, check_output, read_model, write_model

pytestmark = pytest.mark.filterwarnings("ignore::exactlift._files.ModelFileWarning")

INF = math.inf
EVERY_KIND = """\
Maximize
 gain: 10 x + 9 inflow + 0.30000000000000004 a_rather_long_name - y - z + e1 + 0 idle + f + 100
Subject To
 cap: 5 x + 5 inflow + a_rather_long_name <= 12
 e2: y >= -4
 open: x + y <= inf
 blank: >= -1
 RHS: z + e1 = 2
Bounds
 x <= 1
 y free
 -inf <= z <= -1
 1 <= e1 <= 7
 f = 0
General
 x inflow z
End
"""
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")


def plain_highs(path: Path | None = None) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if path:
        assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def as_written(highs: highspy.Highs, name: str) -> dict:
    """An LP file holds the constant as the cost of a column that is fixed at 1."""
    view = highs_view(highs)
    if ".lp" in name:
        view["columns"]["Constant"] = (view["constant"], 1, 1, False)
        view["constant"] = 0
    return view


@pytest.fixture
def budget(tmp_path_factory: pytest.TempPathFactory) -> highspy.Highs:
    return read_model(save(tmp_path_factory.mktemp("source"), "b.mps", MPS))


@pytest.mark.parametrize("name", ["out.mps", "out.lp", "out.mps.gz", "out.lp.gz"])
def test_highs_and_scip_read_the_same_model_back(tmp_path: Path, name: str) -> None:
    highs = read_model(save(tmp_path, "in.lp", edited(EVERY_KIND, "inflow", "débit")))
    write_model(highs, tmp_path / name)
    copy = plain_highs(tmp_path / name)
    assert highs_view(copy) == scip_view(tmp_path / name) == as_written(highs, name)
    assert copy.getLp().col_names_[: highs.getNumCol()] == highs.getLp().col_names_
    assert optimum(copy) == 135.6


magnitudes = st.floats(2e-9, 1e14)
numbers = magnitudes | magnitudes.map(lambda value: -value)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(numbers, min_size=6, max_size=6),
    st.text("xyE1_é(),", min_size=1, max_size=12).map("v{}".format),
    st.sampled_from(["mps", "lp"]),
)
def test_every_double_survives(
    tmp_path_factory: pytest.TempPathFactory, values: list[float], name: str, extension: str
) -> None:
    cost, weight, rhs, constant, *bounds = values
    highs = plain_highs()
    highs.addCol(cost, min(bounds), max(bounds), 0, [], [])
    highs.addRow(rhs, INF, 1, [0], [weight])
    highs.changeObjectiveOffset(constant)
    highs.passColName(0, name)
    highs.passRowName(0, name)
    path = tmp_path_factory.getbasetemp() / f"doubles.{extension}"
    write_model(highs, path)
    assert highs_view(plain_highs(path)) == scip_view(path) == as_written(highs, path.name)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(numbers, numbers, st.sampled_from("LGE"))
def test_every_range_read_is_written_exactly(
    tmp_path_factory: pytest.TempPathFactory, rhs: float, width: float, kind: str
) -> None:
    text = edited(MPS, "cap       12", f"cap {rhs!r}\nRANGES\n rng cap {width!r}")
    path = save(tmp_path_factory.getbasetemp(), "range.mps", edited(text, " L ", f" {kind} "))
    expected = highs_view(plain_highs(path))
    write_model(read_model(path), path)
    assert highs_view(plain_highs(path)) == expected


def test_mps_keeps_names_as_typed(tmp_path: Path) -> None:
    text = edited(edited(MPS, "x1", "x[é,a-b]"), "profit", "gain[€]")
    write_model(read_model(save(tmp_path, "in.mps", text)), tmp_path / "out.mps")
    assert "x[é,a-b]" in scip_view(tmp_path / "out.mps")["columns"]
    words = (tmp_path / "out.mps").read_text("utf-8").split()
    assert {"budget", "gain[€]", "cap"} <= set(words)


def test_lp_keeps_subscripts_and_says_who_cannot_read_them(tmp_path: Path) -> None:
    text = edited(edited(LP, "x1", "x[0]"), "x2", "x[2026-01-01][a]")
    highs = read_model(save(tmp_path, "in.lp", text))
    with pytest.warns(ModelFileWarning, match=r"HiGHS, SCIP and GLPK.*'x\[0\]'.*\.mps"):
        write_model(highs, tmp_path / "out.lp")
    assert highs_view(read_model(tmp_path / "out.lp")) == highs_view(highs)


def test_the_constant_does_not_take_a_name_in_use(tmp_path: Path) -> None:
    text = edited(edited(LP, "x1", "Constant"), "7 x4", "7 x4 + 100")
    write_model(read_model(save(tmp_path, "in.lp", text)), tmp_path / "out.lp")
    assert optimum(plain_highs(tmp_path / "out.lp")) == 119


def test_added_rows_get_names(tmp_path: Path, budget: highspy.Highs) -> None:
    for _ in range(2):
        budget.addRow(-INF, 1, 4, [0, 1, 2, 3], [1, 1, 1, 1])
    write_model(budget, tmp_path / "out.mps")
    assert list(scip_view(tmp_path / "out.mps")["rows"]) == ["cap", "row_1", "row_2"]
    assert optimum(plain_highs(tmp_path / "out.mps")) == 10


@pytest.mark.parametrize(
    ("name", "extension", "cause"),
    [
        *[(name, "lp", r"write an \.mps") for name in ["x[1", "a-b", "1st", "End", "inf", "a:b"]],
        ("name", "mps", r"write an \.lp"),
        ("$x", "mps", r"write an \.lp"),
        ("a b", "mps", "blank"),
        ("x" * 256, "mps", "255 bytes"),
        ("x2", "mps", "two columns are named 'x2'"),
    ],
)
def test_a_refused_name_leaves_the_old_file(
    tmp_path: Path, budget: highspy.Highs, name: str, extension: str, cause: str
) -> None:
    path = save(tmp_path, f"out.{extension}", "old")
    budget.passColName(0, name)
    with pytest.raises(ModelFileError, match=cause):
        write_model(budget, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_what_a_format_cannot_hold_is_refused(tmp_path: Path, budget: highspy.Highs) -> None:
    budget.changeRowBounds(0, 7, 12)
    with pytest.raises(ModelFileError, match=r"'cap' is ranged.*\.mps"):
        write_model(budget, tmp_path / "out.lp")
    budget.changeColIntegrality(0, highspy.HighsVarType.kSemiContinuous)
    with pytest.raises(ModelFileError, match="semi-continuous"):
        write_model(budget, tmp_path / "out.mps")
    assert not list(tmp_path.iterdir())


@posix_only
def test_exact_path_permissions_and_links(tmp_path: Path, budget: highspy.Highs) -> None:
    path = tmp_path / "résultat 1.MPS.Gz"
    write_model(budget, path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes().startswith(b"\x1f\x8b")
    assert path.stat().st_mode == save(tmp_path, "ordinary", "").stat().st_mode
    path.chmod(0o640)
    link = tmp_path / "link.mps.gz"
    link.symlink_to(path)
    budget.changeRowBounds(0, -INF, 15)
    write_model(budget, link)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    assert optimum(read_model(path)) == 27


@posix_only
def test_check_output_refuses_early(tmp_path: Path) -> None:
    source = save(tmp_path, "b.lp", LP)
    (tmp_path / "folder.lp").mkdir()
    (tmp_path / "soft.lp").symlink_to(source)
    (tmp_path / "hard.lp").hardlink_to(source)
    for name, cause in {
        "out.txt": "unknown extension",
        "out.gz": "unknown extension",
        "folder.lp": "is a directory",
        "absent/out.lp": "does not exist",
        "b.lp": "same file",
        "soft.lp": "same file",
        "hard.lp": "same file",
    }.items():
        with pytest.raises(ModelFileError, match=cause):
            check_output(tmp_path / name, source)
    check_output(tmp_path / "out.LP.gz", source)


@posix_only
def test_check_output_refuses_an_unwritable_folder(tmp_path: Path) -> None:
    folder = tmp_path / "locked"
    folder.mkdir(0o555)
    if os.access(folder, os.W_OK):
        pytest.skip("this user may write anywhere")
    with pytest.raises(ModelFileError, match="not writable"):
        check_output(folder / "out.mps", tmp_path / "b.mps")


def test_nothing_is_printed(tmp_path: Path, capfd: pytest.CaptureFixture[str]) -> None:
    for text in (MPS, edited(MPS, "rhs       cap", "rhs absent"), edited(MPS, "x1 ", "x 1")):
        with contextlib.suppress(ModelFileError):
            highs = read_model(save(tmp_path, "b.mps", text))
            highs.run()
            write_model(highs, tmp_path / "out.lp")
    assert capfd.readouterr() == ("", "")


def test_fresh_names_avoid_those_taken() -> None:
    taken = iter(["cap", "exactlift_1", "EXACTLIFT_3"])
    assert fresh_names(taken, 3) == ["exactlift_2", "exactlift_4", "exactlift_5"]
    assert fresh_names([], 0) == []
