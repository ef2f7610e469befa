"""Programs and pickles from release 0.1.0. The files in examples/ are its own, and never change."""

import base64
import dataclasses
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from make_pickles import POINT, public_objects

import exactlift

HERE = Path(__file__).parent
PICKLES = json.loads((HERE / "pickles.json").read_text())


def opened(name):
    return [pickle.loads(base64.b64decode(text)) for text in PICKLES[name]]


@pytest.fixture(scope="module")
def today():
    pytest.importorskip("mip")
    return public_objects()


@pytest.mark.parametrize("script", sorted(HERE.glob("examples/with_*.py")), ids=lambda p: p.stem)
def test_an_example_finds_its_optimum(script):
    assert "optimum 554 " in subprocess.check_output([sys.executable, script], text=True)


@pytest.mark.parametrize(
    "name", ["inequality", "step", "trace", "certificate", "cut", "stats", "generator_class"]
)
def test_a_pickle_equals_what_the_same_call_gives_today(name, today):
    assert opened(name) == [today[name]] * 2


def test_a_pickled_cut_keeps_the_fields_that_equality_ignores(today):
    for cut in opened("cut"):
        assert (cut.violation, cut.efficacy) == (today["cut"].violation, today["cut"].efficacy)


def test_a_pickled_separator_separates(today):
    for separator in opened("separator"):
        assert separator.separate(POINT)[0] == today["cut"]


def test_a_pickled_strengthening_is_whole(today):
    fresh = today["strengthening"]
    for old in opened("strengthening"):
        assert (old.bounds, old.cuts, old.outcome) == (fresh.bounds, fresh.cuts, fresh.outcome)
        assert dataclasses.asdict(old).keys() == dataclasses.asdict(fresh).keys()
        assert old.stats.usable_rows == 1


@pytest.mark.parametrize("name", ["check_error", "limit_error"])
def test_a_pickled_error_keeps_its_class_and_message(name, today):
    for error in opened(name):
        assert (type(error), error.args) == (type(today[name]), today[name].args)


def test_pickled_functions_and_classes_are_todays():
    for names in opened("names"):
        assert names == {name: getattr(exactlift, name) for name in names}
        assert len(names) == 18


@pytest.mark.parametrize("name", ["cut", "check_error"])
def test_a_pickle_opens_before_the_package_is_imported(name):
    code = f"import base64, pickle; print(pickle.loads(base64.b64decode({PICKLES[name][0]!r})))"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed == f"{opened(name)[0]}\n"


@pytest.mark.parametrize("name", ["highs", "mip", "scip"])
def test_an_adapter_is_still_a_module(name):
    assert getattr(exactlift.adapters, name).__name__ == f"exactlift.adapters.{name}"
