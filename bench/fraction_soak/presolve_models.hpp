#pragma once

// The family "presolve": what a presolve would simplify, and cases that only look like it.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "capacities.hpp"
#include "disguise.hpp"
#include "draft.hpp"
#include "model.hpp"
#include "number_models.hpp"
#include "respellings.hpp"

namespace fraction_soak {

/// A column, and the factor that makes it stand for the terms. With a sense of 1 it may be more,
/// and with -1 less. Now and then its bounds bind, or it is an integer though the terms need not
/// be.
inline Term define(Draft& draft, const Terms& terms, int sense) {
    Random& random = *draft.random;
    const double reach = draft.model.reach_of(terms);
    const auto is_whole = [&](Term term) { return draft.model.columns[term.column].integer; };
    const bool is_integer =
        reach < (sense == 0 ? 1e6 : 30) && std::ranges::all_of(terms, is_whole) && random.one_in(5);
    const double unit = is_integer || !random.one_in(4) ? 1 : draft.numbers.coefficient();
    const double shift = random.one_in(6) ? random.between(-9, 9) : 0;
    const double size = std::ceil(std::min(reach / unit, 1e15));
    const double lower = random.among({-infinity, -infinity, -infinity, -size, 0, 0});
    const double upper = random.one_in(8) ? std::ceil(size / 3) : draft.maybe(size + 9);
    const int column = draft.model.add(
        {lower, upper, 0, is_integer, is_integer ? std::ceil(reach) + 10 : infinity});
    draft.model.rows.push_back(
        {with(terms, column, -unit), sense > 0 ? -infinity : shift, sense < 0 ? infinity : shift});
    return {column, unit};
}

/// Moves costs out of the objective: into a total, into parts of it, or into revenue less cost.
inline void add_cost_chain(Draft& draft, const std::vector<Agent>& /*agents*/) {
    draft.note("defined objective");
    Random& random = *draft.random;
    std::vector<Terms> parts(random.between(1, 3));
    const bool leaves_some = random.one_in(5);
    for (int at = 0; at < std::ssize(draft.model.columns); ++at) {
        // A bound on the total could ask for more of such a column than the oracle tries.
        if (draft.model.columns[at].reach < infinity) continue;
        double& cost = draft.model.columns[at].cost;
        if (cost == 0 || std::abs(cost) > 1e15 || (leaves_some && random.one_in(3))) continue;
        const int part = random.between(0, static_cast<int>(parts.size()) - 1);
        parts[part].push_back({at, std::exchange(cost, 0)});
    }
    // As a gain, the column stands for the negative of the terms.
    const auto name = [&](Terms terms) {
        const int sign = random.one_in(4) ? -1 : 1;
        for (Term& term : terms) term.coefficient *= sign;
        const Term defined = define(draft, terms, random.one_in(3) ? sign : 0);
        return Term{defined.column, sign * defined.coefficient};
    };
    Terms sum;
    for (const Terms& part : parts) sum.push_back(name(part));
    for (int levels = random.between(0, 2); levels > 0; --levels) sum = {name(sum)};
    for (const Term term : sum) draft.model.columns[term.column].cost = term.coefficient;
}

/// Loads, counts and a sum of them, which no other row and no cost looks at.
inline void add_reports(Draft& draft, const std::vector<Agent>& agents) {
    draft.note("reported columns");
    Terms reports;
    for (const Agent& agent : agents) {
        Terms terms = agent.load;
        if (draft.random->one_in(3)) {
            for (Term& term : terms) term.coefficient = 1;
        }
        reports.push_back(define(draft, terms, draft.random->pick(std::array{0, 0, 0, 0, 1, -1})));
    }
    if (draft.random->one_in(2)) define(draft, reports, 0);
}

/// Limits on the number of a job's agent, which may or may not rule an agent out.
inline void limit_agent_numbers(Draft& draft, const std::vector<Agent>& /*agents*/) {
    draft.note("agent numbers");
    Random& random = *draft.random;
    const auto counts = [](Term term) { return term.coefficient == 1; };
    for (Row row : std::vector(draft.model.rows)) {
        if (row.upper != 1 || !std::ranges::all_of(row.terms, counts)) continue;
        double number = 0;
        for (Term& term : row.terms) term.coefficient = ++number;
        row.lower = random.among({0, 1, 1, 1, 1, 2});
        row.upper = std::max(row.lower, number - (random.one_in(6) ? 1 : 0));
        draft.model.rows.push_back(row);
    }
}

/// Takes away the upper bounds that a job's equation implies.
inline void drop_implied_bounds(Draft& draft, const std::vector<Agent>& /*agents*/) {
    draft.note("implied bounds");
    std::vector<Column>& columns = draft.model.columns;
    const auto counts = [&](Term t) { return t.coefficient == 1 && columns[t.column].lower == 0; };
    for (const Row& row : draft.model.rows) {
        if (row.upper != 1 || !std::ranges::all_of(row.terms, counts)) continue;
        for (const Term term : row.terms) {
            if (draft.random->one_in(4)) continue;
            columns[term.column].upper = draft.random->among({infinity, infinity, 1e9});
            columns[term.column].reach = 1;
        }
    }
}

/// Further ways to do a job. Each is dearer or heavier than an old one, or equal to it, or better
/// by a hair in one respect. It joins a row of two, or has a copy of it, which may be looser.
inline void add_dominated_choices(Draft& draft, const std::vector<Agent>& agents) {
    draft.note("dominated choices");
    Random& random = *draft.random;
    const auto changed = [&](double number) {
        return number + (std::abs(number) * random.among({0, 0, 0.5, 1, 1e-3, -1e-3, -1e-8, -0.5}));
    };
    const auto is_job = [](const Row& row) { return row.lower == 1; };
    for (int count = random.between(1, 3); count > 0; --count) {
        const Agent agent = random.pick(agents);
        if (agent.load.empty()) continue;
        const int old = random.pick(agent.load).column;
        const int twin = draft.binary(changed(draft.model.columns[old].cost));
        std::vector<Row> copies;
        for (Row& row : draft.model.rows) {
            const auto term = std::ranges::find(row.terms, old, &Term::column);
            if (term == row.terms.end() || random.one_in(12)) continue;
            if (row.terms.size() == 2 && !is_job(row) && !random.one_in(4)) {
                Row& copy = copies.emplace_back(row);
                copy.terms[term - row.terms.begin()].column = twin;
                copy.upper += random.one_in(3) ? 1 : 0;
                continue;
            }
            const double coefficient = term->coefficient;
            row.terms.push_back({twin, coefficient == 1 ? 1 : changed(coefficient)});
            // A sum that the twin has joined may now be larger.
            for (const Term other : row.terms) draft.model.columns[other.column].reach *= 3;
        }
        draft.model.rows.insert(draft.model.rows.end(), copies.begin(), copies.end());
    }
}

/// A few continuous columns and rows that touch nothing else. It may have no optimum.
inline void add_small_lp(Draft& draft) {
    Random& random = *draft.random;
    Terms terms(random.between(1, 3));
    for (Term& term : terms) {
        const double cost = random.one_in(4) ? -draft.numbers.cost() : draft.numbers.cost();
        term.column = draft.continuous(0, cost < 0 && !random.one_in(4) ? 9 : infinity, cost);
    }
    for (int rows = random.between(1, 2); rows > 0; --rows) {
        for (Term& term : terms) term.coefficient = random.among({1, 1, 2, 3, -1, 0.1, 1.0 / 3});
        const double side = random.between(1, 20) / random.among({1, 3, 10});
        const int sense = random.between(0, 3);
        draft.model.rows.push_back(
            {terms, sense == 0 ? -infinity : side, sense >= 2 ? infinity : side});
    }
}

/// A second plant or a small LP. One row may still tie a plant to the rest.
inline void add_independent_part(Draft& draft, const std::vector<Agent>& /*agents*/) {
    if (draft.random->one_in(2)) {
        draft.note("independent LP");
        return add_small_lp(draft);
    }
    draft.note("independent plant");
    for (const Agent& agent : draft.add_jobs(2, 2, 2, false)) add_capacity(draft, agent);
    if (draft.random->one_in(4)) draft.model.rows.push_back(draft.random_row());
}

/// A makespan, a largest least load or a least spread, with or without the other costs.
inline void add_balance(Draft& draft, const std::vector<Agent>& agents) {
    Random& random = *draft.random;
    if (random.one_in(2)) drop_job_costs(draft, agents);
    const double cost = random.one_in(2) ? 1 : draft.numbers.rate(1);
    const int kind = random.between(0, 3);
    draft.note(std::array{"makespan", "largest least load", "spread", "spread"}[kind]);
    if (kind < 2) {
        add_bound_on_loads(draft, agents, kind == 0 ? 1 : -1, cost);
        return;
    }
    double reach = 0;
    for (const Agent& agent : agents) reach = std::max(reach, draft.model.reach_of(agent.load));
    const auto limit = [&](double price) {
        if (kind == 2 && reach < 40) return draft.model.add({0, std::ceil(reach), price, true});
        return draft.continuous(random.among({0, -infinity}), infinity, price);
    };
    const int most = limit(cost);
    const int least = limit(-cost);
    for (const Agent& agent : agents) {
        const Terms load = kind == 2 ? agent.load : Terms{define(draft, agent.load, 0)};
        draft.at_most(with(load, most, -1), 0);
        draft.at_least(with(load, least, -1), 0);
    }
    if (random.one_in(3)) draft.at_least({{most, 1}, {least, -1}}, random.among({0, 0, 1}));
    if (random.one_in(5)) draft.at_most({{most, 1}, {least, -1}}, draft.numbers.weight());
}

/// The capacity is a row on a column that stands for the load, which may have overtime beside it.
inline void add_capacity_on_load(Draft& draft, const Agent& agent) {
    draft.note("defined loads");
    const Agent named{{define(draft, agent.load, draft.random->one_in(4) ? 1 : 0)}, agent.capacity};
    draft.random->pick(std::array{add_capacity, add_overtime, add_breach})(draft, named);
}

inline void add_opening_apart(Draft& draft, const Agent& agent) {
    draft.note("separate opening rows");
    add_separate_opening(draft, agent, draft.binary(draft.numbers.cost()));
}

inline Model presolve_model(Random& random) {
    Draft draft(random);
    const int agent_count = random.between(2, 3);
    const int job_count = random.between(2, 7 - agent_count);
    const std::vector<Agent> agents = draft.add_jobs(agent_count, job_count, 2, random.one_in(10));
    const auto rows = random.pick(std::array{add_capacity, add_capacity, add_opening,
                                             add_opening_apart, add_capacity_on_load});
    if (random.one_in(6)) {
        add_agent_rows(draft, agents, rows);
    } else {
        for (const Agent& agent : agents) rows(draft, agent);
    }
    for (const auto respell : {add_sum_of_jobs, write_jobs_by_pairs, add_continuous_opening,
                               add_copy, limit_agent_numbers}) {
        if (random.one_in(10)) respell(draft, agents);
    }
    const std::array additions{add_balance,           add_reports,    add_independent_part,
                               add_dominated_choices, add_cost_chain, drop_implied_bounds};
    const auto certain = random.pick(additions);
    for (const auto add : additions) {
        if (add == certain || random.one_in(6)) add(draft, agents);
    }
    // A bound that only a job implies would change its meaning.
    if (!draft.model.traits.contains("implied bounds") && random.one_in(10))
        complement_options(draft, agents);
    return disguised(std::move(draft));
}

}  // namespace fraction_soak
