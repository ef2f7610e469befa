#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/search/bound/incumbent.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/statistics.hpp"
#include "exactlift/search/prices/lp_solver.hpp"
#include "exactlift/search/primal/allowance.hpp"
#include "exactlift/search/structure/suitability.hpp"
#include "exactlift/search/tree/parcel.hpp"

namespace exactlift::detail {

struct MethodSettings {
    GapLimits limits{};
    int threads = 1;
    Switches off{};
    /// A presolve that is still at work then is cut short.
    Clock::time_point end_of_presolve = Clock::time_point::max();
    /// The most work that heuristics get for each step of work in the tree.
    double heuristic_share = Allowance::Parameters::most_share;
    /// Whether to decline a model whose rows are mostly no capacities.
    bool needs_capacities = true;
    /// For flows that are more than a network. It may be empty.
    LpSolver lp_solver{};
};

/// What a method knows. Values are those of `GivenModel::value`, which leave out the offset.
struct Progress {
    /// No solution has a lower value. It is that of x once no better one is left.
    double bound = -infinity;
    /// The best solution, which the model accepts and which meets the cutoff.
    std::optional<std::vector<double>> x{};
    /// Whether x is optimal within the gap limits. Without an x, no solution meets the cutoff.
    bool is_finished = false;
    /// Why it cannot go on, in a modeller's words, if it cannot.
    std::string obstacle{};
    std::int64_t nodes = 0;
    /// An estimate of the nodes until the bound next rises.
    double nodes_left = 0;
};

/// For a method whose helpers have all finished, and whose own model does not confirm the result.
inline constexpr const char* rounding_obstacle =
    "rounding errors in its numbers leave no proof; scale them, so that they lie closer together";

/// The counts of a `Progress`.
struct Forecast {
    std::int64_t nodes = 0;
    double nodes_left = 0;
};

/// Open nodes in the hands of another process.
struct Loan {
    std::int64_t number = 0;
    Words words;
};

/// A way to minimise one model. It can be stopped after any step, and goes on from there. Its
/// constructor throws Declined for a model that it cannot treat.
class SearchMethod {
public:
    SearchMethod() = default;
    SearchMethod(const SearchMethod&) = delete;
    SearchMethod& operator=(const SearchMethod&) = delete;
    virtual ~SearchMethod() = default;

    [[nodiscard]] virtual const GivenModel& model() const = 0;

    /// Works until it is finished, meets an obstacle, or is told to stop.
    virtual void run(StopCheck& stop) = 0;
    /// For a point that the model accepts. Returns whether that gave a better solution.
    virtual bool offer(std::span<const double> x) = 0;
    /// It may also be called from within `stop`.
    [[nodiscard]] virtual Progress progress() = 0;
    /// The same holds for this. It is asked often, so it should not copy a solution.
    [[nodiscard]] virtual Forecast forecast() {
        const Progress now = progress();
        return {now.nodes, now.nodes_left};
    }

    /// Binary columns that have one value in the best solution and in every better one, with that
    /// value. Nothing that rests on symmetry or dominance may be among them.
    [[nodiscard]] virtual std::vector<Term> fixings() { return {}; }

    [[nodiscard]] virtual Suitability suitability() const = 0;
    /// What it found in the model, in a modeller's words.
    [[nodiscard]] virtual std::string description() const = 0;
    virtual void count(Statistics& statistics) const = 0;

    // Sharing the work with other processes, each of which sets up the same method. A method keeps
    // what it lends until a sound answer is back, and takes it back rather than wait.

    /// Nothing if it has no work to spare.
    virtual std::optional<Loan> lend() { return std::nullopt; }
    /// The borrower's side: works until it is told to stop, and gives the answer.
    virtual Words work_on(std::span<const std::int64_t> /*loan*/, StopCheck& /*stop*/) {
        reject("a worker lays the model out differently; it needs the same build of exactlift");
    }
    /// Throws std::invalid_argument for an unsound answer, and then the loan stays open.
    virtual void settle(std::int64_t /*number*/, std::span<const std::int64_t> /*answer*/) {}
    /// Takes the work back as it was lent, if it is still out.
    virtual void recall(std::int64_t /*number*/) {}
    [[nodiscard]] virtual bool is_lent(std::int64_t /*number*/) const { return false; }
};

/// How a method that derives other models gets methods for them.
using MethodChoice =
    std::function<std::unique_ptr<SearchMethod>(GivenModel, const MethodSettings&)>;

/// Gives a method a turn that ends after so many looks at its stop check, each after about 0.1 ms
/// of work. Unlike a turn by the clock, it is the same in every run. Returns the looks that it
/// took.
inline std::int64_t run_for(SearchMethod& method, std::int64_t looks, StopCheck& stop) {
    std::int64_t taken = 0;
    StopCheck turn([&] { return stop.is_over_now() || ++taken > looks; });
    method.run(turn);
    return taken;
}

}  // namespace exactlift::detail
