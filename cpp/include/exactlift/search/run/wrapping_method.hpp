#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "exactlift/search/run/method.hpp"

namespace exactlift::detail {

/// A method around an inner one, whose structure it reports and whose work it lends. Other
/// processes set up the same inner method, and know no other.
class WrappingMethod : public SearchMethod {
public:
    [[nodiscard]] Suitability suitability() const override { return inner_->suitability(); }
    [[nodiscard]] std::string description() const override { return inner_->description(); }

    std::optional<Loan> lend() override { return inner_->lend(); }
    Words work_on(std::span<const std::int64_t> loan, StopCheck& stop) override {
        return inner_->work_on(loan, stop);
    }
    void settle(std::int64_t number, std::span<const std::int64_t> answer) override {
        inner_->settle(number, answer);
    }
    void recall(std::int64_t number) override { inner_->recall(number); }
    [[nodiscard]] bool is_lent(std::int64_t number) const override {
        return inner_->is_lent(number);
    }

protected:
    /// Every constructor calls this once.
    void wrap(std::unique_ptr<SearchMethod> inner) { inner_ = std::move(inner); }
    [[nodiscard]] SearchMethod& inner() const { return *inner_; }

private:
    std::unique_ptr<SearchMethod> inner_;
};

}  // namespace exactlift::detail
