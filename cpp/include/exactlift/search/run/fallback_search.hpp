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

/// A method that works on derived models can end a rounding error short of a proof. The model as
/// given is then searched by a plain method, from the best solution, if one will take it.
class FallbackSearch final : public WrappingMethod {
public:
    FallbackSearch(std::unique_ptr<SearchMethod> first, MethodSettings settings,
                   MethodChoice choose_plain)
        : settings_(std::move(settings)), choose_plain_(std::move(choose_plain)) {
        wrap(std::move(first));
    }

    [[nodiscard]] const GivenModel& model() const override { return inner().model(); }

    void run(StopCheck& stop) override {
        current().run(stop);
        if (stop.was_over() || !choose_plain_) return;
        ended_ = inner().progress();
        if (ended_.is_finished || ended_.obstacle != rounding_obstacle) return;
        try {
            second_ = std::exchange(choose_plain_, nullptr)(model(), settings_);
        } catch (const Declined&) {
            return;
        }
        if (ended_.x) second_->offer(*ended_.x);
        second_->run(stop);
    }

    bool offer(std::span<const double> x) override { return current().offer(x); }

    [[nodiscard]] Progress progress() override {
        Progress progress = current().progress();
        if (!second_) return progress;
        progress.nodes += ended_.nodes;
        if (progress.is_finished && progress.x) return progress;
        progress.bound = std::max(progress.bound, ended_.bound);
        if (!progress.is_finished && !progress.x) progress.x = ended_.x;
        return progress;
    }

    [[nodiscard]] Forecast forecast() override { return current().forecast(); }
    [[nodiscard]] std::vector<Term> fixings() override { return current().fixings(); }
    void count(Statistics& statistics) const override {
        inner().count(statistics);
        if (!second_) return;
        ++statistics["fallbacks"];
        second_->count(statistics);
    }

    std::optional<Loan> lend() override { return second_ ? std::nullopt : inner().lend(); }

private:
    [[nodiscard]] SearchMethod& current() const { return second_ ? *second_ : inner(); }

    std::unique_ptr<SearchMethod> second_;
    MethodSettings settings_;
    MethodChoice choose_plain_;
    Progress ended_;
};

}  // namespace exactlift::detail
