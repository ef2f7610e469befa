"""What is particular to HiGHS, whose results are void once the cuts are taken out."""

import highspy
import numpy as np
import pytest

from solver_models import Highs, knapsacks

BASE = knapsacks()
POINTS = BASE.points()
OPTIMUM = BASE.optimum()
BEST = POINTS[np.argmax(POINTS @ BASE.profits)].astype(float)
STATUS = highspy.HighsModelStatus


def solved(case=BASE):
    driver = Highs(case)
    attached = driver.attach()
    driver.solve()
    assert attached.cuts
    return driver.model, attached


@pytest.mark.parametrize("call", ["run", "solve", "optimize", "maximize"])
def test_each_way_to_solve_gets_cuts_and_results(call):
    driver = Highs(BASE)
    model, attached = driver.model, driver.attach()
    assert getattr(model, call)() == highspy.HighsStatus.kOk
    assert attached.cuts
    assert model.getModelStatus() == STATUS.kOptimal
    assert model.getInfo().mip_dual_bound == pytest.approx(OPTIMUM)
    assert model.getInfoValue("objective_function_value")[1] == pytest.approx(OPTIMUM)
    assert BASE.profits @ driver.values() == pytest.approx(OPTIMUM)
    assert model.getSolution().row_value == pytest.approx(BASE.matrix @ driver.values())


def test_a_solve_in_the_background_reports_its_own_result():
    model, _ = solved()
    model.changeColCost(int(np.argmax(BEST)), BASE.profits[np.argmax(BEST)] + 100)
    model.joinSolve(model.startSolve())
    assert model.getObjectiveValue() == pytest.approx(OPTIMUM + 100)


def test_a_start_is_the_first_incumbent():
    driver, found = Highs(BASE), []
    model, attached = driver.model, driver.attach()
    model.setSolution(14, np.arange(14, dtype=np.int32), BEST)
    model.cbMipImprovingSolution.subscribe(
        lambda event: found.append(event.data_out.objective_function_value)
    )
    driver.solve()
    assert attached.cuts
    assert found[0] == pytest.approx(OPTIMUM)


def test_the_time_limit_is_put_back():
    driver = Highs(BASE)
    driver.model.setOptionValue("time_limit", 300.0)
    driver.attach()
    assert driver.solve() == OPTIMUM
    assert driver.model.getOptionValue("time_limit")[1] == 300


def test_the_relaxation_has_no_cuts():
    plain, driver = Highs(BASE), Highs(BASE)
    for model in (plain.model, driver.model):
        model.setOptionValue("solve_relaxation", True)
    driver.attach()
    assert driver.solve() == plain.solve() > OPTIMUM


def test_a_semi_integer_column_keeps_its_zero():
    plain, driver = Highs(BASE), Highs(BASE)
    unused = int(np.argmin(BEST))
    for model in (plain.model, driver.model):
        model.changeColBounds(unused, 2, 3)
        model.changeColIntegrality(unused, highspy.HighsVarType.kSemiInteger)
    attached = driver.attach(check=BEST)
    assert driver.solve() == plain.solve()
    assert attached.stats.calls > 0


def test_a_written_solution_holds_the_result(tmp_path):
    model, _ = solved()
    path = tmp_path / "best.sol"
    model.writeSolution(str(path), 0)
    lines = path.read_text().splitlines()
    assert lines[1] == "Optimal"
    assert "# Rows 3" in lines
    objective = next(line for line in lines if line.startswith("Objective"))
    assert float(objective.split()[1]) == pytest.approx(OPTIMUM)


def test_a_solution_file_has_the_models_own_rows(tmp_path):
    driver, path = Highs(BASE), tmp_path / "best.sol"
    driver.model.setOptionValue("solution_file", str(path))
    driver.attach()
    assert driver.solve() == OPTIMUM
    assert "# Rows 3" in path.read_text().splitlines()


def test_a_start_file_is_read(tmp_path):
    plain, driver, path = Highs(BASE), Highs(BASE), str(tmp_path / "start.sol")
    plain.solve()
    plain.model.writeSolution(path, 0)
    driver.model.setOptionValue("read_solution_file", path)
    driver.attach()
    assert driver.solve() == OPTIMUM


def test_results_outlast_detach():
    model, attached = solved()
    attached.detach()
    assert model.getModelStatus() == STATUS.kOptimal
    assert model.getObjectiveValue() == pytest.approx(OPTIMUM)


def test_a_change_voids_the_results():
    model, _ = solved()
    model.changeColCost(0, 1000)
    assert model.getModelStatus() == STATUS.kNotset


def test_a_change_and_a_new_start_void_the_results():
    model, _ = solved()
    start = model.getSolution()
    model.changeColCost(0, 1000)
    model.setSolution(start)
    assert model.getModelStatus() == STATUS.kNotset


def test_a_change_voids_infeasibility():
    model, _ = solved(BASE.with_row(dict(enumerate(-BASE.profits)), -OPTIMUM - 1))
    assert model.getModelStatus() == STATUS.kInfeasible
    model.changeRowBounds(3, -np.inf, 0)
    assert model.getModelStatus() == STATUS.kNotset


def test_an_unknown_info_name_is_an_error_status():
    model, _ = solved()
    assert model.getInfoValue("no_such_name")[0] == highspy.HighsStatus.kError
