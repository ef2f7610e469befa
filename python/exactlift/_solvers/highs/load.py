"""HiGHS, through highspy."""

import highspy

from exactlift._solvers.base import Outcome, Settings, SolverError, finite

_STATUS = highspy.HighsModelStatus
_STATUSES = {
    _STATUS.kOptimal: "optimal",
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kUnbounded: "unbounded",
    _STATUS.kUnboundedOrInfeasible: "unbounded",
    _STATUS.kTimeLimit: "time_limit",
}


def load(model: highspy.Highs, settings: Settings) -> highspy.Highs:
    model.resetGlobalScheduler(True)  # an earlier run would have fixed the number of threads
    model.setOptionValue("threads", settings.threads)
    model.setOptionValue("time_limit", settings.time_limit)
    model.setOptionValue("mip_rel_gap", settings.gap)
    model.setOptionValue("random_seed", settings.seed)
    return model


def run(model: highspy.Highs, _settings: Settings) -> Outcome:
    model.run()
    status = model.getModelStatus()
    if status == _STATUS.kModelEmpty:
        lp = model.getLp()
        if any(low > 0 or up < 0 for low, up in zip(lp.row_lower_, lp.row_upper_, strict=True)):
            return Outcome("infeasible")
        return Outcome("optimal", lp.offset_, lp.offset_)
    if status not in _STATUSES:
        raise SolverError(f"HiGHS ended with: {model.modelStatusToString(status)}")
    if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit):
        return Outcome(_STATUSES[status])
    info = model.getInfo()
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    objective = info.objective_function_value if feasible else None
    if info.mip_node_count >= 0:
        return Outcome(_STATUSES[status], objective, finite(info.mip_dual_bound))
    return Outcome(_STATUSES[status], objective, objective if status == _STATUS.kOptimal else None)
