#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <optional>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/seed.hpp"
#include "exactlift/profile/any_engine.hpp"
#include "exactlift/profile/choice.hpp"

namespace exactlift::detail {

/// Sequential lifting of integer items (Wolsey) and of items in groups (Johnson and Padberg).
///
/// A coefficient is the extreme of a ratio over the number of copies t. The profile is a step
/// function, and only the ends of a step can give the extreme, so the search goes from state to
/// state and not from one t to the next.
class GeneralSteps {
public:
    GeneralSteps(ChoiceProfile& profile, AnyEngine& engine, const Knapsack& knapsack,
                 const Seed& seed, Weight room, Value scale_limit, Inequality& result)
        : profile_(profile),
          knapsack_(knapsack),
          result_(result),
          room_(room),
          scale_limit_(scale_limit) {
        profile_.start(engine, knapsack, result.coefficients);
        for (const Index item : seed.ones) {
            if (knapsack.bound(item) == 0) continue;
            if (profile_.is_locked(item))
                reject("ones holds two items of the group of item ", item);
            profile_.set_locked(item, true);
        }
        for (std::size_t at = 0; at < seed.items.size(); ++at) {
            const Index item = seed.items[at];
            if (seed.coefficient(at) > 0 && knapsack.copies(item, room) == unbounded) {
                reject("the seed is not valid: item ", item, " has no weight and no upper bound");
            }
            skip(item, seed.coefficient(at));
        }
        profile_.select_all();
        result_.rhs = starting_rhs(seed, profile_.best(room_).value);
    }

    [[nodiscard]] Weight room() const { return room_; }
    [[nodiscard]] Value rhs() const { return result_.rhs; }
    [[nodiscard]] bool is_blocked(Index item) const {
        return knapsack_.copies(item, room_) == 0 || profile_.is_locked(item);
    }

    /// The least (rhs - F(room - t weight)) / t over the t >= 1 that fit, with F taken without the
    /// item's own group.
    void lift_up(Index item) {
        const Weight weight = knapsack_.weights[item];
        const Weight most = knapsack_.copies(item, room_);
        if (most == unbounded && weight == 0) return skip(item, 0);
        profile_.select_without(item);
        std::optional<Ratio> least;
        std::size_t visited = 0;
        for (Weight copies = 0; copies < most && (!least || least->numerator > 0);) {
            count_state(visited);
            const State rest = profile_.best(room_ - ((copies + 1) * weight));
            copies = knapsack_.copies(item, room_ - rest.weight);
            const Ratio ratio{rhs() - rest.value, copies};
            if (!least || ratio < *least) least = ratio;
        }
        const Ratio exact = least.value_or(Ratio{}).reduced();
        skip(item, try_scale(exact, most) ? exact.numerator : exact.floor());
    }

    /// The largest (F(room + t weight) - rhs) / t over the t >= 1 copies that can be taken out.
    void lift_down(Index item) {
        const Weight weight = knapsack_.weights[item];
        const Weight most = fixed_copies(knapsack_, item);
        if (most == 0) return skip(item, 0);
        profile_.set_locked(item, false);
        profile_.select_all();
        Ratio largest{-max_value, 1};
        std::size_t visited = 0;
        for (Weight copies = most; copies > 0;) {
            count_state(visited);
            const State rest = profile_.best(room_ + (copies * weight));
            const Weight fewest =
                rest.weight > room_ ? Ratio{rest.weight - room_, weight}.ceil() : 1;
            const Value gain = rest.value - rhs();
            largest = std::max(largest, Ratio{gain, gain < 0 ? copies : fewest});
            copies = fewest - 1;
        }
        const Ratio exact = largest.reduced();
        const Value coefficient = try_scale(exact, most) ? exact.numerator : exact.ceil();
        room_ += most * weight;
        result_.rhs = checked(rhs() + checked_product(coefficient, most));
        skip(item, coefficient);
    }

    void skip(Index item, Value coefficient) {
        result_.coefficients[item] = coefficient;
        largest_ = std::max(largest_, std::abs(coefficient));
        profile_.add(item);
    }

private:
    static void count_state(std::size_t& visited) {
        if (++visited > max_states) {
            exceed("upper: lifting one item visits more than ", max_states,
                   " states; at most one item may fit more often than that");
        }
    }

    /// Multiplies the inequality by the denominator, unless a number would pass the limit.
    bool try_scale(Ratio coefficient, Weight copies) {
        const Value factor = coefficient.denominator;
        if (factor == 1) return true;
        if (!product_within(std::max(largest_, rhs()), factor, scale_limit_) ||
            !product_within(coefficient.numerator, copies, scale_limit_)) {
            result_.maximal = false;
            return false;
        }
        for (Value& known : result_.coefficients) known *= factor;
        result_.rhs *= factor;
        largest_ *= factor;
        profile_.invalidate();
        return true;
    }

    ChoiceProfile& profile_;
    Knapsack knapsack_;
    Inequality& result_;
    Weight room_;
    Value scale_limit_;
    Value largest_ = 0;  // of the coefficients' sizes
};

}  // namespace exactlift::detail
