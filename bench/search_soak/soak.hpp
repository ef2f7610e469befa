#pragma once

// Checks the search against enumeration on seeded small models.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <exception>
#include <iostream>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "../bin_soak/checks.hpp"
#include "../fraction_soak/soak.hpp"
#include "disguise.hpp"
#include "enumerator.hpp"
#include "exactlift/search/search.hpp"
#include "row_blocks.hpp"
#include "small_models.hpp"

namespace search_soak {

using namespace exactlift;
using namespace exactlift::detail;

using soak::require;

class Trial {
public:
    explicit Trial(std::uint64_t seed)
        : dice_(seed), whole_(soak::ModelMaker(dice_).make()), disguise_(whole_, dice_) {}

    /// Returns the status of the plain search, or "skipped" for a model too large to enumerate.
    std::string_view run(Statistics& counts) {
        if (dice_.one_in(4)) soak::RowBlockTrial(dice_).run();
        if (!soak::Enumerator(whole_).list(points_)) return "skipped";
        const Outcome outcome = search(disguise_.model(), disguise_.objective());
        if (outcome.status == SearchStatus::declined) return "declined";
        check_answer(outcome, 0);
        if (points_.empty()) return "infeasible";
        const Objective objective = disguise_.objective();
        std::vector<double> costs(objective.costs.begin(), objective.costs.end());
        for (double& cost : costs) cost *= disguise_.sense();
        const PreparedModel model(GivenModel(disguise_.model(), costs, 0, 1e-6), false);
        check_penalties(model);
        if (model.problem.inner_rows() > 0) {
            check_kept_rows(model, counts);
            check_parts(model);
        }
        check_tree_alone(counts);
        if (dice_.one_in(2)) check_options();
        return "optimal";
    }

private:
    /// As a minimisation.
    [[nodiscard]] double value(soak::Whole cost) const {
        return disguise_.sense() * disguise_.value_of(cost);
    }
    [[nodiscard]] double noise() const {
        double size = 1000;
        for (const soak::WholeColumn& column : whole_.columns)
            size += std::abs(static_cast<double>(column.cost));
        return (1e-14 * size * disguise_.cost_scale()) +
               (2e-10 * std::abs(value(points_[0].cost))) + (1e-7 * disguise_.cost_scale());
    }
    const soak::Point& any_point() { return points_[dice_.below(points_.size())]; }

    void check_answer(const Outcome& outcome, double gap) const {
        if (points_.empty())
            return require(outcome.status == SearchStatus::infeasible && !outcome.objective,
                           "infeasible");
        require(outcome.status == SearchStatus::optimal,
                join("optimal, and not ", name(outcome.status), " ", outcome.reason).c_str());
        const std::vector<soak::Whole> found = disguise_.bared(outcome.x);
        require(soak::satisfies(whole_, found), "the solution satisfies the rows");
        const double objective = disguise_.sense() * outcome.objective.value_or(infinity);
        const double bound = disguise_.sense() * outcome.bound;
        require(std::abs(objective - value(soak::cost_of(whole_, found))) <= noise() * (1 + gap),
                "the objective is the solution's");
        require(bound <= value(points_[0].cost) + noise(), "the bound is valid");
        require(objective - bound <= gap + noise(), "the gap is closed");
    }

    /// Without heuristics, a node that is closed wrongly takes its solutions with it.
    void check_tree_alone(Statistics& counts) const {
        Search search(disguise_.model(), disguise_.objective(), {}, {"repairs", "dives"});
        check_answer(search.run({}), 0);
        for (const char* name : {"settled parts", "kept rows"})
            counts[name] += search.statistics()[name];
    }

    /// The root alone solves most models this small. So this starts a tree at poor prices, with
    /// blocks that keep their rows and perhaps run out of work.
    void check_kept_rows(const PreparedModel& model, Statistics& counts) {
        Incumbent incumbent(model, {});
        SplittingExplorer explorer(model.problem, incumbent, {});
        NodeRelaxation& relaxation = explorer.relaxation();
        relaxation.load_whole();
        relaxation.keep_rows(model.problem.variables());
        if (dice_.one_in(3)) relaxation.limit_block_work(dice_.below(2000));
        if (!relaxation.rebuild()) return;
        const exactlift::detail::Round round{cost_of(model.problem, ones_of(any_point(), model)),
                                             0.01 * model.problem.typical_cost};
        std::vector<Node> open{{std::make_shared<const PricedPart>(relaxation.save()), {}}};
        StopCheck stop([] { return false; });
        for (int nodes = 0; !open.empty(); ++nodes) {
            if (nodes == 1000) return;
            counts["branchings with kept rows"] +=
                explorer.explore_last(open, round, stop).branchings;
        }
        require(incumbent.exists(), "a tree with kept rows finds a solution");
        const soak::Whole found = soak::cost_of(whole_, disguise_.bared(incumbent.best().x));
        require(value(found) <= value(points_[0].cost) + noise(), "and it finds the best");
    }

    /// A part is bounded with the other parts at 0, which may violate rows of its blocks.
    void check_parts(const PreparedModel& model) {
        const Problem& problem = model.problem;
        const std::vector<Index> guide = ones_of(any_point(), model);
        const auto is_one = [&](Index at) { return std::ranges::binary_search(guide, at); };
        Domain domain(problem);
        domain.reset();
        for (Index variable = 0; variable < problem.variables(); ++variable) {
            if (dice_.one_in(2)) domain.fix({variable, is_one(variable)});
        }
        require(domain.propagate(), "propagation keeps a solution");
        Incumbent incumbent(model, {});
        NodeRelaxation relaxation(problem, incumbent);
        for (const std::vector<Index>& part : Components(problem).find(domain)) {
            relaxation.load({{part, domain.part().ones}, {}, {}, {problem.variables()}});
            Ticks cost = cost_of(problem, domain.part().ones);
            for (const Index variable : part)
                cost += is_one(variable) ? problem.costs[variable] : 0;
            require(!relaxation.rebuild() || relaxation.evaluate_best().bound <= cost,
                    "the bound of a part holds");
        }
    }

    /// With a start, a cutoff or a gap, and stopped at every chance.
    void check_options() {
        const soak::Point& start = any_point();
        const std::vector<double> x = disguise_.dressed(start.values);
        const soak::Whole cutoff = any_point().cost - dice_.below(2);
        SearchOptions options;
        if (dice_.one_in(2)) options.start = x;
        if (dice_.one_in(2)) options.cutoff = disguise_.value_of(cutoff);
        if (dice_.one_in(3)) options.absolute_gap = value(start.cost) - value(points_[0].cost);
        Search search(disguise_.model(), disguise_.objective(), options);
        Outcome outcome = search.run({.seconds = 0});
        require(disguise_.sense() * outcome.bound <= value(points_[0].cost) + noise(),
                "the first bound is valid");
        check_fixings(search, outcome);
        outcome = search.run({});
        check_fixings(search, outcome);
        if (options.cutoff && value(cutoff) < value(points_[0].cost)) {
            const bool is_near = value(cutoff) + noise() >= value(points_[0].cost);
            return require(is_near || outcome.status == SearchStatus::infeasible,
                           "the cutoff holds");
        }
        check_answer(outcome, options.absolute_gap);
    }

    void check_fixings(Search& search, const Outcome& outcome) const {
        const std::vector<Term> fixings = search.fixings();
        if (!outcome.objective) return require(fixings.empty(), "no fixing without a solution");
        const soak::Whole best = soak::cost_of(whole_, disguise_.bared(outcome.x));
        for (const soak::Point& point :
             std::span(points_).first(std::min<std::size_t>(points_.size(), 50))) {
            if (point.cost >= best) break;
            const std::vector<double> x = disguise_.dressed(point.values);
            for (const auto [column, fixed] : fixings)
                require(x[column] == fixed, "better solutions obey the fixings");
        }
    }

    /// On models this small, a heuristic often finds the optimum and so hides a wrong bound. This
    /// looks at the bound itself: in a random subproblem and at random prices, no solution costs
    /// less than the bound plus the penalty of any of its values.
    void check_penalties(const PreparedModel& model) {
        Incumbent incumbent(model, {});
        NodeRelaxation relaxation(model.problem, incumbent);
        relaxation.load_whole();
        relaxation.keep_rows(dice_.one_in(3) ? dice_.below(6) : model.problem.variables());
        if (dice_.one_in(3)) relaxation.limit_block_work(dice_.below(2000));
        const std::vector<Index> guide = ones_of(any_point(), model);
        std::vector<Fixing> decisions;
        for (Index variable = 0; variable < model.problem.variables(); ++variable) {
            if (dice_.one_in(8))
                decisions.push_back({variable, std::ranges::binary_search(guide, variable)});
        }
        for (const Fixing decision : decisions) relaxation.fix(decision);
        require(relaxation.propagate(), "propagation keeps a solution");
        if (!relaxation.rebuild()) return;
        check_bound(relaxation, model, decisions, endless);
        // What fixings and lists of packings rule out costs more than the target.
        const Ticks target = cost_of(model.problem, guide);
        const Evaluation& evaluation = relaxation.evaluate_best();
        require(evaluation.bound <= target, "the bound holds at the best prices");
        relaxation.fix_by_penalties(evaluation, target);
        if (relaxation.rebuild()) return check_bound(relaxation, model, decisions, target);
        require(relaxation.propagate(), "fixing keeps a solution that meets the target");
    }

    void check_bound(NodeRelaxation& relaxation, const PreparedModel& model,
                     std::span<const Fixing> decisions, Ticks target) {
        MomentumSteps rule(Root::Parameters::first_size * model.problem.typical_cost);
        Ascent ascent;
        ascent.start(relaxation, guess_prices(relaxation.local()), rule);
        for (int steps = 1 + dice_.below(40); steps > 0; --steps) ascent.step(rule);
        const Ticks enough =
            1 + ((model.scale.dearest() - model.scale.cheapest()) >> dice_.below(8));
        const Penalties& penalties = relaxation.find_penalties(relaxation.evaluate_best(), enough);
        for (int count = 0; count < 60 && count < std::ssize(points_); ++count) {
            const soak::Point& point = count < 30 ? points_[count] : any_point();
            const std::vector<Index> ones = ones_of(point, model);
            if (cost_of(model.problem, ones) > target) continue;
            check_point(relaxation, penalties, decisions, ones);
        }
    }

    /// The grids stand for the best continuous values that a point's integers allow.
    [[nodiscard]] std::vector<Index> ones_of(const soak::Point& point,
                                             const PreparedModel& model) const {
        std::vector<double> x = disguise_.dressed(point.values);
        model.completion.complete(x);
        return model.to_ones(x);
    }

    static void check_point(const NodeRelaxation& relaxation, const Penalties& penalties,
                            std::span<const Fixing> decisions, std::span<const Index> ones) {
        const auto is_one = [&](Index variable) {
            return std::ranges::binary_search(ones, variable);
        };
        if (!std::ranges::all_of(decisions,
                                 [&](Fixing f) { return is_one(f.variable) == f.value; }))
            return;
        Ticks cost = 0;
        const LocalProblem& local = relaxation.local();
        for (const Index variable : ones) cost += local.problem().costs[variable];
        require(relaxation.bound() <= cost, "the bound holds at any prices");
        for (Index at = 0; at < local.size(); ++at) {
            require(penalties.bound_with(at, is_one(local.variables[at])) <= cost,
                    "the penalties hold");
        }
    }

    soak::Dice dice_;
    soak::WholeModel whole_;
    soak::Disguise disguise_;
    std::vector<soak::Point> points_;
};

inline void run_models(std::int64_t models, std::uint64_t& seed) {
    Statistics counts;
    for (; counts["optimal"] + counts["infeasible"] < models; ++seed) {
        ++counts[std::string(Trial(seed).run(counts))];
        require(counts["declined"] < 100 + (counts["optimal"] / 10), "few models are declined");
    }
    require(models < 2000 || counts["settled parts"] > 0, "some nodes are split");
    require(models < 2000 || counts["branchings with kept rows"] > models / 20,
            "blocks keep several rows");
    for (const auto& [status, times] : counts) std::cout << times << ' ' << status << '\n';
}

/// The family is "", "bins" or one of ../fraction_soak. Prints the counts, and returns whether all
/// is well.
inline bool run(std::string_view family, std::int64_t models, std::uint64_t seed = 0) {
    try {
        for (const fraction_soak::Family& each : fraction_soak::families) {
            if (each.name == family) return fraction_soak::Soak(each).run(models, seed);
        }
        if (family == "bins") return bin_soak::run(seed, models);
        require(family.empty(), "the family is known");
        run_models(models, seed);
        return true;
    } catch (const std::exception& error) {
        std::cout << "seed " << seed << " fails: " << error.what() << '\n';
        return false;
    }
}

}  // namespace search_soak
