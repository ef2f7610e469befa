"""Drives a plain and an attached solver through one random sequence of their own calls.

After every call the two must be in the same state. After every solve each result must be true of
the model, whose optimum SciPy works out from a copy of its own. A sequence ends early where the
plain solver gives a false result or crashes, since there is then nothing to agree with.

For a long run: python tests/solvers/call_sequences.py SOLVER SECONDS [FIRST_SEED]
"""

import collections
import itertools
import math
import multiprocessing
import os
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import milp

from exactlift._advice import budget
from exactlift._solvers.table import SOLVERS
from twins import TWINS, attach_to

CALLS = 14
SEARCH_SECONDS = budget.search_seconds
ATTACHMENTS = [{}] * 5 + [{"search": False}, {"method": "cover", "search": True}]
PLAIN_SECONDS, ATTACHED_SECONDS = 5, 60
"""After so long in one call, a solver is taken to hang."""


class PlainSolverError(Exception):
    pass


class Sequence:
    def __init__(self, solver, seed, folder, whose_turn):
        self.random = random = np.random.default_rng(seed)
        self.folder, self.whose_turn = folder, whose_turn
        self.counts = collections.Counter()
        agents, jobs = self.pick([(2, 6), (3, 8), (3, 12), (4, 14), (4, 18)])
        self.size = size = agents * (jobs + 1)
        named = random.random() < 0.8
        self.plain, self.attached = (TWINS[solver](size, named) for _ in range(2))
        self.lower, self.upper = np.zeros(size), np.ones(size)
        self.rows, self.conflicts, self.limits, self.last = [], [], {}, None

        loads = random.integers(5, 26, (agents, jobs))
        for agent, load in enumerate(loads):
            row, capacity = np.zeros(size), float(0.8 * load.sum() // agents)
            row[agent * jobs : (agent + 1) * jobs] = load
            if opens := seed % 3 == 0:
                row[agents * jobs + agent] = -round(1.3 * capacity)
            self.add_row(row, False, 0.0 if opens else capacity)
        for job in range(jobs):
            self.add_row(1.0 * np.isin(np.arange(size), job + jobs * np.arange(agents)), True, 1.0)
        self.fixed_rows, self.capacity_rows = len(self.rows), agents
        self.typical_costs = np.append(
            random.integers(30, 55, loads.shape) - loads, np.full(agents, 30)
        )
        self.change_objective()
        self.attach()

    def both(self, name, *arguments):
        self.whose_turn("plain")
        answer = getattr(self.plain, name)(*arguments)
        self.whose_turn("attached")
        getattr(self.attached, name)(*arguments)
        return answer

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def run(self):
        calls = [self.solve] * 7 + [self.change_limits] * 2 + [self.hide, self.start, self.other]
        calls += [self.change_objective, self.change_rows, self.change_bounds, self.attach]
        for call in [*(self.pick(calls) for _ in range(CALLS)), self.solve]:
            call()
            assert self.attached.state() == self.plain.state(), call.__name__
        return self.counts

    def attach(self):
        """A short head start leaves the search unfinished, so that it must share the time."""
        budget._TRIAL = budget._HEAD_START = self.pick([0.5, 0.5, 1e-5, 3e-4, 2e-3])
        budget.REPORT_INTERVAL = min(budget._HEAD_START, 0.01)
        budget._SHORTEST_TURN = budget._LONGEST_TURN = min(budget._HEAD_START, 0.05)
        most = self.pick([math.inf, math.inf, 5e-4, 4e-3])
        budget.search_seconds = lambda *arguments: min(SEARCH_SECONDS(*arguments), most)
        self.attachment = attach_to(self.attached, **self.pick(ATTACHMENTS))
        if hasattr(self.plain, "editable"):
            self.plain.editable()

    def add_row(self, row, is_equation, rhs):
        self.both("add_row", row, is_equation, rhs)
        self.rows.append([row, rhs if is_equation else -np.inf, rhs])

    def change_objective(self):
        random = self.random
        self.sign, self.offset = self.pick([1, -1]), self.pick([0.0, 100.0, -2.5])
        costs = self.typical_costs + random.integers(-4, 5, self.size)
        cents = self.pick([0, 0, 1]) * random.integers(0, 100, self.size) / 100
        self.costs = self.sign * (costs + cents)
        self.both("set_objective", self.costs, self.offset, self.sign < 0)
        self.limits = {}
        self.both("set_limits", self.limits, self.offset)

    def change_rows(self):
        kind = self.pick(["capacity", "add", "remove"])
        if not self.plain.can_edit_rows():
            return
        if kind == "capacity":
            at = int(self.random.integers(self.capacity_rows))
            self.rows[at][2] += float(self.random.integers(-12, 9))
            self.both("set_rhs", at, self.rows[at][2])
        elif kind == "add":
            row = self.random.integers(-2, 9, self.size) * (self.random.random(self.size) < 0.3)
            row[0] = 3
            self.add_row(row.astype(float), False, float(row.sum() // 3))
        elif len(self.rows) > self.fixed_rows:
            self.rows.pop()
            self.both("remove_last_row")

    def change_bounds(self):
        column = int(self.random.integers(self.size))
        self.lower[column], self.upper[column] = bounds = self.pick([(0, 0), (1, 1), (0, 1)])
        self.both("set_bounds", column, *bounds)

    def hide(self):
        """The hidden constraint often removes the optimum, which is where it does harm."""
        x = self.reference().x
        ones = np.flatnonzero(x > 0.5) if x is not None and self.pick([0, 1]) else range(self.size)
        columns = self.random.choice(ones, 2, replace=False).tolist()
        if self.both("hide_conflict", self.pick(self.plain.HIDDEN), columns):
            self.conflicts.append([1.0 * np.isin(np.arange(self.size), columns), -np.inf, 1])

    def start(self):
        feasible = self.reference(self.pick([self.costs, np.zeros(self.size)])).x
        is_usable = feasible is not None and self.pick([0, 1, 1])
        self.both("set_start", feasible.round() + 0.0 if is_usable else np.ones(self.size))

    def other(self):
        self.both("other", self.pick(self.plain.OTHERS))

    def change_limits(self):
        kind, optimum = self.pick([*self.plain.LIMITS, None]), self.optimum()
        near = (optimum or 0) + self.pick([-3.123, 0.123, 8.123])
        choices = {
            "seconds": [0.0, 0.003, 0.03],
            "nodes": [1, 5],
            "solutions": [1, 2],
            "gap": [1e-4, 0.02, 0.3],
        }
        self.limits = {kind: self.pick(choices.get(kind, [near]))} if kind else {}
        self.both("set_limits", self.limits, self.offset)

    def reference(self, costs=None):
        costs = self.sign * (self.costs if costs is None else costs)
        rows = tuple(map(np.array, zip(*self.rows, *self.conflicts, strict=True)))
        key = b"".join(part.tobytes() for part in (costs, *rows, self.lower, self.upper))
        if self.last is None or self.last[0] != key:
            self.whose_turn("plain")
            model = {"integrality": 1, "bounds": (self.lower, self.upper), "constraints": rows}
            self.last = key, milp(costs, **model, options={"mip_rel_gap": 0})
        return self.last[1]

    def optimum(self):
        x = self.reference().x
        return None if x is None else float(self.costs @ x.round() + self.offset)

    def solve(self):
        kind, optimum = self.pick(self.plain.SOLVES), self.optimum()
        self.whose_turn("plain")
        try:
            self.plain.solve(kind)
            if kind != "relax":
                self.judge(plain := self.plain.report(self.folder), optimum, is_plain=True)
        except Exception as error:
            raise PlainSolverError from error
        self.whose_turn("attached")
        self.attached.solve(kind)
        if kind != "relax":
            self.judge(attached := self.attached.report(self.folder), optimum)
            assert self.limits or attached.status == plain.status
            outcome = self.attachment.outcome
            self.counts[f"solves with the search {outcome.status if outcome else 'off'}"] += 1

    def judge(self, report, optimum, is_plain=False):
        sign, slack, cutoff = self.sign, 1e-5, self.limits.get("cutoff")
        is_cut_off = None not in (cutoff, optimum) and sign * optimum > sign * cutoff
        if report.x is not None:
            x = report.x.round()
            assert np.abs(report.x - x).max() < slack
            assert ((self.lower <= x) & (x <= self.upper)).all()
            assert all(low <= row @ x <= up for row, low, up in self.rows + self.conflicts)
            assert math.isclose(self.costs @ x + self.offset, report.objective, abs_tol=1e-3)
        if report.status == "stopped":
            assert self.limits.keys() - {"gap", "cutoff"}
        elif report.status == "infeasible":
            assert optimum is None or is_cut_off
        elif not is_cut_off:
            allowed = self.limits.get("gap", 0) * (abs(report.objective) + abs(self.offset))
            assert abs(report.objective - report.bound) <= 1.5 * allowed + 1e-3
        # Plain CBC's bound is known to be wrong after a time limit.
        if None not in (optimum, report.bound) and not (is_plain and "seconds" in self.limits):
            assert is_cut_off or sign * report.bound <= sign * optimum + slack


def _child(solver, seed, pipe):
    def whose_turn(name):
        pipe.send(("turn", name))
        signal.alarm(PLAIN_SECONDS if name == "plain" else ATTACHED_SECONDS)

    for descriptor in (1, 2):  # solvers print their own crashes at length
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as folder:
        try:
            pipe.send(("counts", Sequence(solver, seed, Path(folder), whose_turn).run()))
        except PlainSolverError as error:
            where = traceback.extract_tb(error.__cause__.__traceback__)[-1].line[:60]
            pipe.send(("counts", {f"sequences ended by the plain solver, at {where}": 1}))
        except Exception:
            pipe.send(("failure", traceback.format_exc()))


def run_sequence(solver, seed):
    """In a process of its own, because solvers crash. Returns counts, and a failure or None."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(solver, seed, writer))
    process.start()
    writer.close()
    heard = {}
    try:
        while True:
            heard.update([reader.recv()])
    except EOFError:
        process.join()
    if "counts" in heard or "failure" in heard:
        return heard.get("counts", {}), heard.get("failure")
    if heard.get("turn") == "plain":
        return {f"sequences ended by the plain solver, with exit code {process.exitcode}": 1}, None
    return {}, f"the attached solver ended with the exit code {process.exitcode}"


def run_sequences(solver, seeds):
    for module in ("attachment", "load"):  # once, and not in every child
        SOLVERS[solver].module(module)
    totals = collections.Counter()
    for seed in seeds:
        counts, failure = run_sequence(solver, seed)
        totals.update(counts, sequences=1, failures=failure is not None)
        if failure:
            print(f"{solver}, seed {seed}: {failure}", flush=True)
    return totals


if __name__ == "__main__":
    end = time.monotonic() + float(sys.argv[2])
    first = int(sys.argv[3]) if len(sys.argv) > 3 else 0
    seeds = itertools.takewhile(lambda _: time.monotonic() < end, itertools.count(first))
    totals = run_sequences(sys.argv[1], seeds)
    for label, count in sorted(totals.items()):
        print(f"{count:7}  {label}")
    sys.exit(totals["failures"] > 0)
