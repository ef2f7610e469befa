#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <ostream>
#include <string_view>
#include <vector>

#include "contract.hpp"
#include "exactlift/search/search.hpp"
#include "lp_oracle.hpp"
#include "model.hpp"
#include "oracle.hpp"
#include "projection.hpp"

namespace fraction_soak {

/// A model as the search takes it. With a sense of -1 it maximises the negative objective.
struct Arrays {
    Arrays(const Model& model, double sense, double no_bound) {
        const auto written = [&](double bound) {
            return std::isinf(bound) ? std::copysign(no_bound, bound) : bound;
        };
        for (const Column& column : model.columns) {
            col_lower.push_back(written(column.lower));
            col_upper.push_back(written(column.upper));
            integer.push_back(column.integer ? 1 : 0);
            costs.push_back(sense * column.cost);
        }
        for (const Row& row : model.rows) {
            for (const auto [column, coefficient] : row.terms) {
                indices.push_back(column);
                data.push_back(coefficient);
            }
            indptr.push_back(std::ssize(indices));
            row_lower.push_back(written(row.lower));
            row_upper.push_back(written(row.upper));
        }
    }

    [[nodiscard]] exactlift::Model view() const {
        return {indptr, indices, data, row_lower, row_upper, col_lower, col_upper, integer};
    }

    std::vector<std::int64_t> indptr{0};
    std::vector<exactlift::Index> indices;
    std::vector<double> data, row_lower, row_upper, col_lower, col_upper, costs;
    std::vector<std::uint8_t> integer;
};

/// Searches one model twice, plainly and with options, and holds both answers to the contract.
class Trial {
public:
    /// Everything is written to the log, if there is one, as a minimisation. The searches'
    /// statistics are added to `counts`.
    Trial(const Model& model, Random& random, std::ostream* log,
          exactlift::detail::Statistics& counts)
        : model_(&model),
          random_(&random),
          log_(log),
          counts_(&counts),
          projection_(model.needs_lp ? std::nullopt : std::optional<Projection>(model)),
          truth_(projection_ ? Oracle(model, *projection_, random).solve()
                             : LpOracle(model, random).solve()),
          contract_(model, truth_),
          sense_(random.one_in(3) ? -1 : 1),
          arrays_(model, sense_, random.among({infinity, infinity, 1e20, 1e30})) {}

    /// Returns the status of the plain search.
    exactlift::SearchStatus run() {
        if (log_ != nullptr) {
            *log_ << *model_ << (truth_.is_feasible ? "feasible" : "infeasible");
            if (truth_.optimum) *log_ << ", with the optimum " << truth_.optimum->rounded();
            write("\nat", truth_.best);
        }
        const exactlift::SearchStatus status = ask({}, {}, patience);
        if (truth_.optimum) ask_with_options(*truth_.optimum);
        return status;
    }

private:
    /// Seconds. A search that stalls is counted, and what it has by then is checked.
#ifdef NDEBUG
    static constexpr double patience = 0.03;
#else
    static constexpr double patience = 0.25;
#endif

    void ask_with_options(const Fraction& optimum) {
        Random& random = *random_;
        std::vector<double> start = random.one_in(5) ? truth_.best : truth_.any;
        if (projection_) projection_->complete(start, random.among({0, 0, 0, 1, 0.3}));
        const double best = optimum.rounded();
        const double other = contract_.value_of(start).rounded();
        Answer question;
        if (random.one_in(2)) {
            const double step = model_->ordinary_cost * random.among({1e-6, 1e-3, 0.1, 1});
            double just_enough = best;
            while (Contract::excess(just_enough, optimum) < 0)
                just_enough = std::nextafter(just_enough, infinity);
            question.cutoff = random.among({just_enough, best - step, best + step, other});
        }
        if (random.one_in(6)) question.gap = random.among({1e-9, 1e-4, 0.05, 0.5});
        if (random.one_in(6)) question.absolute_gap = std::abs(other - best) * random.share();
        if (random.one_in(8)) spoil(start);
        if (random.one_in(3)) start.clear();
        ask(question, start, random.one_in(8) ? 0 : patience);
    }

    /// Makes a start that is right only within the tolerance, or just not, or not at all.
    void spoil(std::vector<double>& start) {
        const double error = random_->among({1e-9, 9e-7, 2e-6, 1e-4, 1});
        for (double& value : start) {
            if (random_->one_in(4)) value += random_->one_in(2) ? error : -error;
        }
    }

    exactlift::SearchStatus ask(Answer answer, const std::vector<double>& start, double seconds) {
        exactlift::SearchOptions options{start, seconds, answer.gap, answer.absolute_gap};
        if (answer.cutoff) options.cutoff = sense_ * *answer.cutoff;
        // Heuristics would often find the solutions of a node that was closed wrongly.
        exactlift::detail::Switches off;
        if (random_->one_in(3)) off = {"repairs", "dives"};
        exactlift::detail::Search search(
            arrays_.view(), {arrays_.costs, sense_ * model_->constant, sense_ < 0}, options, off);
        const exactlift::Outcome outcome = search.run({seconds});
        for (const auto& [name, count] : search.statistics()) (*counts_)[name] += count;
        answer.is_optimal = outcome.status == exactlift::SearchStatus::optimal;
        answer.is_infeasible = outcome.status == exactlift::SearchStatus::infeasible;
        answer.x = outcome.x;
        if (outcome.objective) answer.objective = sense_ * *outcome.objective;
        answer.bound = sense_ * outcome.bound;
        if (log_ != nullptr) {
            *log_ << "\nsense " << sense_ << ", cutoff " << answer.cutoff.value_or(infinity)
                  << ", gap " << answer.gap << ", absolute gap " << answer.absolute_gap
                  << ", time limit " << seconds << '\n';
            write("start", start);
            *log_ << name(outcome.status) << ' ' << answer.objective.value_or(infinity)
                  << ", bound " << answer.bound << ' ' << outcome.reason << '\n';
            write("solution", answer.x);
        }
        contract_.check(answer);
        return outcome.status;
    }

    void write(std::string_view title, const std::vector<double>& x) const {
        *log_ << title << ':';
        for (int at = 0; at < std::ssize(x); ++at) {
            if (x[at] != 0) *log_ << " x" << at << '=' << x[at];
        }
        *log_ << '\n';
    }

    const Model* model_;
    Random* random_;
    std::ostream* log_;
    exactlift::detail::Statistics* counts_;
    std::optional<Projection> projection_;
    Truth truth_;
    Contract contract_;
    double sense_;
    Arrays arrays_;
};

}  // namespace fraction_soak
