#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/search/primal/bin_arrangement.hpp"
#include "exactlift/search/run/bin_loans.hpp"
#include "exactlift/search/run/makespan_search.hpp"
#include "exactlift/search/run/method.hpp"
#include "exactlift/search/structure/bin_model.hpp"

namespace exactlift::detail::bins {

/// The method for a model that gives items to interchangeable bins. It searches a relaxation, so
/// its bound always holds. If the model refuses that relaxation's best solution, it has rows that
/// matter and that the relaxation lacks, and another method takes over. There are no fixings: any
/// would rest on symmetry.
class BinMethod final : public SearchMethod {
public:
    /// `successor` makes the method that takes over.
    BinMethod(GivenModel given, BinModel model, MethodSettings settings, MethodChoice successor)
        : given_(std::move(given)),
          model_(std::move(model)),
          settings_(std::move(settings)),
          make_successor_(std::move(successor)),
          arrangement_(given_, model_),
          parameters_{!settings_.off.contains("bin heuristics"),
                      !settings_.off.contains("pattern LP"),
                      !settings_.off.contains("subset rows")},
          limit_(settings_.limits.cutoff - given_.offset().value()) {
        if (std::isfinite(limit_)) {
            limit_ += rounding_error(settings_.limits.cutoff) + rounding_error(limit_) +
                      rounding_error(given_.offset().value());
        }
        if (model_.makespan == none) {
            search_ = std::make_shared<BinSearch>(model_.problem, nullptr, settings_.threads,
                                                  parameters_);
        } else {
            search_ = std::make_shared<MakespanSearch>(model_.problem, nullptr, settings_.threads,
                                                       parameters_);
        }
        // A solution's value may lie below the least value by the rounding of its own terms.
        sought_ =
            most_cost(limit_ + (16 * epsilon * (std::abs(limit_) + std::abs(model_.constant))));
        better_ = most_cost(infinity);
        search_->lower_cutoff(sought_);
        // The first solution costs next to nothing, and shows at once whether the rows agree.
        StopCheck first([&] { return search_->work() > 0; });
        if (model_.makespan == none) search_->run(first);
        collect();
        if (should_hand_over()) hand_over();
    }

    [[nodiscard]] const GivenModel& model() const override { return given_; }

    void run(StopCheck& stop) override {
        if (!is_handed_over_) {
            StopCheck own([&] {
                collect();
                const std::shared_ptr<BinSearch> at_hand = search_->search_at_hand();
                if (at_hand && at_hand->is_idle()) loans_.recall_latest();
                return stop.is_over_now() || should_hand_over();
            });
            search_->run(own);
            collect();
            if (should_hand_over()) hand_over();
        }
        if (!successor_ || is_finished()) return;
        // The bound from before may prove the successor's solution sooner than it can itself.
        int polls = 0;
        StopCheck own([&] {
            if (++polls % 64 == 0) collect();
            return stop.is_over_now() || is_finished();
        });
        successor_->run(own);
    }

    bool offer(std::span<const double> x) override {
        std::vector<double> whole = given_.tidied(x);
        const bool is_better = given_.accepts(whole) && keep(std::move(whole));
        return successor_ ? successor_->offer(x) || is_better : is_better;
    }

    [[nodiscard]] Progress progress() override {
        // The successor's proof comes with the solution that it rests on, or a better one.
        Progress progress = successor_ ? successor_->progress() : Progress{};
        if (progress.x) keep(std::move(*progress.x));
        if (!is_handed_over_) collect();
        const Cost bound = search_->bound();
        const double own =
            bound > better_ ? value_ : std::min(model_.least_value(given_, bound), value_);
        progress.bound = std::min(std::max(progress.bound, own), value_);
        progress.x = x_;
        progress.is_finished = progress.is_finished || bound > sought_;
        progress.nodes += search_->nodes();
        if (!successor_) {
            progress.nodes_left = real(progress.nodes);
            progress.obstacle =
                !search_->is_full()
                    ? obstacle_
                    : join("the search tree needs more than ", parameters_.memory.all >> 20U,
                           " MiB; allow a gap, or take the solution so far");
        }
        return progress;
    }

    [[nodiscard]] std::vector<Term> fixings() override {
        return successor_ && successor_->progress().x == x_ ? successor_->fixings()
                                                            : std::vector<Term>{};
    }

    [[nodiscard]] Suitability suitability() const override {
        return successor_ ? successor_->suitability() : Suitability::suited;
    }

    [[nodiscard]] std::string description() const override {
        if (successor_) return successor_->description();
        const auto counted = [](auto count, const char* noun) {
            return join(count, " ", noun, count == 1 ? "" : "s");
        };
        std::string items = join(counted(model_.grid.items.size(), "item"), " of ",
                                 counted(model_.problem.types.size(), "kind"));
        const Index resources = model_.problem.resource_count() + (model_.makespan == none ? 0 : 1);
        if (resources > 1) items += join(", with ", resources, " resources");
        if (model_.makespan != none)
            return join(model_.grid.bins.size(), " identical machines, for ", items);
        return join(model_.grid.bins.size(), " bins of ",
                    counted(model_.problem.classes.size(), "kind"), ", for ", items);
    }

    void count(Statistics& statistics) const override {
        statistics["bin nodes"] += search_->nodes();
        statistics["bin work"] += search_->work();
        statistics["refused packings"] += refusals_;
        statistics["handed over"] += is_handed_over_ ? 1 : 0;
        loans_.count(statistics);
        if (successor_) successor_->count(statistics);
    }

    std::optional<Loan> lend() override {
        if (successor_) return successor_->lend();
        return is_handed_over_ ? std::nullopt : loans_.lend(search_->search_at_hand());
    }
    Words work_on(std::span<const std::int64_t> loan, StopCheck& stop) override {
        if (!loan.empty() && loan.front() == BinParcel::format)
            return work_on_loan(loan, stop, parameters_);
        if (!is_handed_over_) hand_over();
        return successor_ ? successor_->work_on(loan, stop) : SearchMethod::work_on(loan, stop);
    }
    void settle(std::int64_t number, std::span<const std::int64_t> answer) override {
        if (number < 0) loans_.settle(number, answer);
        if (number >= 0 && successor_) successor_->settle(number, answer);
    }
    void recall(std::int64_t number) override {
        if (number < 0) loans_.recall(number);
        if (number >= 0 && successor_) successor_->recall(number);
    }
    [[nodiscard]] bool is_lent(std::int64_t number) const override {
        return number < 0 ? loans_.is_lent(number) : successor_ && successor_->is_lent(number);
    }

private:
    /// The highest cost whose least value is at most this, or -1.
    [[nodiscard]] Cost most_cost(double value) const {
        Cost low = -1;
        Cost high =
            model_.makespan == none ? model_.problem.dearest() : model_.problem.classes[0].capacity;
        while (low < high) {
            const Cost middle = low + ((high - low + 1) / 2);
            if (model_.least_value(given_, middle) <= value) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /// By how much a solution must beat x to count as better: the digits that model files keep, but
    /// never as much as a unit that all costs share.
    [[nodiscard]] double resolution(std::span<const double> x) const {
        double size = 0;
        for (Index at = 0; at < given_.columns(); ++at)
            size += std::abs(given_.costs()[at] * x[at]);
        const double noise = (16 * epsilon * size) + std::numeric_limits<double>::denorm_min();
        const double unit =
            model_.unit * (model_.makespan == none ? 1 : given_.costs()[model_.makespan]);
        const double printed = 1e-10 * size;
        if (model_.is_exact && unit > 0) return std::min(noise + printed, unit / 2);
        return noise + std::max(printed, 1e-7 * std::min(size, 1.0));
    }

    /// For a point that the model accepts. Returns whether it is the best so far.
    bool keep(std::vector<double> x) {
        const double value = given_.value(x);
        if (!(value < value_ && value <= limit_ + given_.value_error(x))) return false;
        const GapLimits& limits = settings_.limits;
        const double gap =
            std::max(limits.absolute_gap, limits.gap * std::abs(given_.objective(x)));
        const double below = std::nextafter(value, -infinity);
        const double better = std::min(value - resolution(x), below);
        better_ = std::min(better_, most_cost(better));
        sought_ = std::min({sought_, better_, most_cost(value - gap)});
        search_->lower_cutoff(sought_);
        value_ = value;
        x_ = std::move(x);
        return true;
    }

    /// Takes in the latest solution of the search or of the successor.
    void collect() {
        if (successor_) {
            if (auto x = successor_->progress().x) keep(std::move(*x));
            return;
        }
        if (search_->best_cost() >= seen_) return;
        const BinIncumbent::Best best = search_->best();
        seen_ = best.cost;
        if (auto x = arrangement_.arrange(best.fillings)) keep(std::move(*x));
        if (sought_ < seen_) {
            refused_at_.reset();
        } else {
            ++refusals_;
            refused_at_ = refused_at_.value_or(search_->work());
        }
    }

    [[nodiscard]] bool is_finished() const { return search_->bound() > sought_; }

    /// Many bins of one class are hard for any other method, so then the bound gets a little time
    /// first.
    [[nodiscard]] bool should_hand_over() const {
        constexpr Count few = 6;
        constexpr std::int64_t patience = 20'000'000;
        if (!refused_at_ || is_finished()) return false;
        const bool has_twins =
            std::ranges::max(model_.problem.classes, {}, &BinClass::most).most > few;
        return !has_twins || search_->is_finished() || search_->work() > *refused_at_ + patience;
    }

    void hand_over() {
        is_handed_over_ = true;
        try {
            successor_ = make_successor_(given_, settings_);
            if (x_) successor_->offer(*x_);
        } catch (const Declined& declined) {
            obstacle_ = declined.what();
        }
    }

    GivenModel given_;
    BinModel model_;
    MethodSettings settings_;
    MethodChoice make_successor_;
    BinArrangement arrangement_;
    BinParameters parameters_;
    double limit_;  ///< the caller's cutoff, as a value
    std::shared_ptr<BinMinimiser> search_;
    BinLoans loans_;

    std::optional<std::vector<double>> x_;
    double value_ = infinity;
    Cost better_ = 0;  ///< the most that a solution better than x_ can cost
    Cost sought_ = 0;  ///< the same, within the cutoff and by more than the gap
    Cost seen_ = no_solution;

    std::optional<std::int64_t> refused_at_;  ///< the work, since when no best packing was accepted
    std::int64_t refusals_ = 0;
    bool is_handed_over_ = false;
    std::unique_ptr<SearchMethod> successor_;
    std::string obstacle_;
};

}  // namespace exactlift::detail::bins
