#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/run/wrapping_method.hpp"

namespace exactlift::detail {

/// Any solution within the allowed gap may end a search, so a small change to a model can give a
/// quite different one. Once the gap is met, this searches again for a moment with no gap. It
/// starts anew, because the first search has dropped the nodes within the gap.
class FullProof final : public WrappingMethod {
public:
    /// Work is counted in looks at the stop check, so that every run takes the same steps.
    struct Parameters {
        /// The second search gets so many times the work of the first,
        static constexpr std::int64_t factor = 4;
        /// but between about 0.05 s and 0.5 s. If the first took longer, there is no second.
        static constexpr std::int64_t least_looks = 400;
        static constexpr std::int64_t most_looks = 4000;
    };

    FullProof(GivenModel model, MethodSettings settings, MethodChoice choose)
        : settings_(std::move(settings)), choose_(std::move(choose)) {
        wrap(choose_(std::move(model), settings_));
        settings_.limits.gap = settings_.limits.absolute_gap = 0;
    }

    [[nodiscard]] const GivenModel& model() const override { return inner().model(); }

    void run(StopCheck& stop) override {
        if (choose_) {
            looks_ += run_for(inner(), WorkMeter::unlimited, stop);
            if (!stop.was_over()) start_second();
        }
        if (second_ && looks_left_ > 0) looks_left_ -= run_for(*second_, looks_left_, stop);
    }

    bool offer(std::span<const double> x) override { return current().offer(x); }

    /// The gap stays met, since the solution and the bound only get better.
    [[nodiscard]] Progress progress() override {
        Progress progress = inner().progress();
        if (!second_ || !progress.x) return progress;
        Progress further = second_->progress();
        progress.nodes += further.nodes;
        if (!further.x || model().value(*further.x) > model().value(*progress.x)) return progress;
        progress.x = std::move(further.x);
        progress.bound = std::max(progress.bound, further.bound);
        return progress;
    }

    [[nodiscard]] Forecast forecast() override { return second_ ? Forecast{} : inner().forecast(); }
    [[nodiscard]] std::vector<Term> fixings() override { return current().fixings(); }
    void count(Statistics& statistics) const override {
        inner().count(statistics);
        if (second_) ++statistics["full proofs"];
    }

private:
    void start_second() {
        const Progress now = inner().progress();
        if (!now.is_finished) return;
        const MethodChoice choose = std::exchange(choose_, nullptr);
        if (!now.x || now.bound >= model().value(*now.x) || looks_ > Parameters::most_looks) return;
        try {
            second_ = choose(model(), settings_);
        } catch (const Declined&) {
            return;  // its presolve was cut short by the time limit
        }
        second_->offer(*now.x);
        looks_left_ = std::clamp(Parameters::factor * looks_, Parameters::least_looks,
                                 Parameters::most_looks);
    }

    [[nodiscard]] SearchMethod& current() const { return second_ ? *second_ : inner(); }

    std::unique_ptr<SearchMethod> second_;
    MethodSettings settings_;
    MethodChoice choose_;
    std::int64_t looks_ = 0;
    std::int64_t looks_left_ = 0;
};

}  // namespace exactlift::detail
