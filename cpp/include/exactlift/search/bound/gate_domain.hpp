#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/rounding.hpp"
#include "exactlift/search/structure/split_model.hpp"

namespace exactlift::detail::split {

/// The states of the gates at a node, with what the rows of gates alone make of them.
class GateDomain {
public:
    /// `further` are rows with an upper side that the model does not have.
    explicit GateDomain(const SplitModel& model, std::span<const LinkingRow> further = {})
        : states_(model.gates.size(), State::free), sides_of_(model.gates.size()) {
        for (Index row = model.first_gate_row; row < model.row_count(); ++row) {
            add_side(model.rows[row], 1, model.rows[row].upper);
            add_side(model.rows[row], -1, -model.rows[row].lower);
        }
        for (const LinkingRow& row : further) add_side(row, 1, row.upper);
    }

    [[nodiscard]] const States& states() const { return states_; }
    [[nodiscard]] bool is_free(Index gate) const { return states_[gate] == State::free; }
    [[nodiscard]] bool has_free() const {
        return std::ranges::find(states_, State::free) != states_.end();
    }

    /// This and `fix` return false if the rows cannot hold. The domain must then be loaded anew.
    bool load(const States& states) {
        states_ = states;
        queue_.clear();
        for (Index at = 0; at < std::ssize(sides_); ++at) {
            GateSide& side = sides_[at];
            side.slack = side.most_slack;
            for (const auto [gate, coefficient] : side.terms) {
                if (states_[gate] == strain_of(coefficient)) side.slack -= std::abs(coefficient);
            }
            queue_.push_back(at);
        }
        return propagate();
    }

    bool fix(Index gate, State state) {
        if (!is_free(gate)) return states_[gate] == state;
        set(gate, state);
        return propagate();
    }

private:
    /// terms . gates <= a side. The largest terms come first.
    struct GateSide {
        std::vector<Term> terms;
        /// When no gate strains it, and now. Both allow for rounding and for the tolerance.
        double most_slack = 0;
        double slack = 0;
    };

    static State strain_of(double coefficient) {
        return coefficient > 0 ? State::open : State::closed;
    }

    void add_side(const LinkingRow& row, double sign, double rhs) {
        if (rhs == infinity) return;
        GateSide side{row.gates, rhs};
        double size = std::abs(rhs);
        bool is_whole = is_integral(rhs);
        for (auto& [gate, coefficient] : side.terms) {
            coefficient *= sign;
            side.most_slack += std::max(-coefficient, 0.0);
            size += std::abs(coefficient);
            is_whole = is_whole && is_integral(coefficient);
            sides_of_[gate].push_back({static_cast<Index>(sides_.size()), coefficient});
        }
        const auto roundings = static_cast<double>(side.terms.size() + 2);
        if (!is_whole || size >= exact_integers)
            side.most_slack += (row.allowance / 2) + (roundings * epsilon * size);
        std::ranges::sort(side.terms, {}, [](Term term) { return -std::abs(term.coefficient); });
        sides_.push_back(std::move(side));
    }

    void set(Index gate, State state) {
        states_[gate] = state;
        for (const auto [side, coefficient] : sides_of_[gate]) {
            if (state != strain_of(coefficient)) continue;
            sides_[side].slack -= std::abs(coefficient);
            queue_.push_back(side);
        }
    }

    bool propagate() {
        while (!queue_.empty()) {
            const GateSide& side = sides_[queue_.back()];
            queue_.pop_back();
            if (side.slack < 0) return false;
            for (const auto [gate, coefficient] : side.terms) {
                if (std::abs(coefficient) <= side.slack) break;
                if (is_free(gate)) set(gate, strain_of(-coefficient));
            }
        }
        return true;
    }

    States states_;
    std::vector<GateSide> sides_;
    std::vector<std::vector<Term>> sides_of_;
    std::vector<Index> queue_;
};

}  // namespace exactlift::detail::split
