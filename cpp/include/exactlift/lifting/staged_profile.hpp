#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/outlook.hpp"
#include "exactlift/lifting/seed.hpp"
#include "exactlift/profile/any_engine.hpp"
#include "exactlift/profile/reduced.hpp"
#include "exactlift/profile/sorted.hpp"

namespace exactlift::detail {

/// The profile of one binary lifting. It can start as sorted weights, and hands its items to an
/// engine at the first coefficient above 1, or when too many of them are in order.
class StagedProfile {
public:
    /// Holds the seed's items afterwards. The arguments must outlive the lifting.
    void start(const Knapsack& knapsack, const Seed& seed, const Plan& plan, Reduction reduction,
               bool sorted) {
        source_ = {&knapsack, &seed, &plan, reduction};
        is_sorted_ = sorted;
        done_ = 0;
        if (sorted) {
            sorted_.start(knapsack.capacity, knapsack.weights.size());
        } else {
            reduced_.start(knapsack.capacity, make_outlook(knapsack, seed, plan, reduction));
        }
        for (std::size_t at = 0; at < seed.items.size(); ++at) {
            const State item{knapsack.weights[seed.items[at]], seed.coefficient(at)};
            if (!sorted) {
                reduced_.include(item);
            } else if (item.value > 0) {
                sorted_.add(item.weight);
            }
        }
        if (sorted) return;
        engine().expect(knapsack.capacity, reduced_.items());
        reduced_.build();
    }

    [[nodiscard]] bool is_sorted() const { return is_sorted_; }
    [[nodiscard]] AnyEngine& engine() { return reduced_.engine(); }

    [[gnu::always_inline]] State best(Weight room) {
        if (!is_sorted_) return reduced_.best(room);
        last_room_ = room;
        return sorted_.best(room);
    }

    /// Marks an item of the plan as done. It must follow a query, and fit in the capacity.
    [[gnu::always_inline]] void add(State item) {
        if (is_sorted_ && item.value > 0 && (item.value > 1 || sorted_.is_crowded())) hand_over();
        if (!is_sorted_) return reduced_.add(item);
        done_ += static_cast<std::uint64_t>(item.weight);
        if (item.value == 1) sorted_.add(item.weight);
    }

    /// Lifts the leading items that need no query, and drops them from `items`. Returns the weight
    /// and the value that this frees.
    ///
    /// Let the best packing leave some slack in the room. A zero that fits in the slack gets 0. A
    /// one that goes to the pile, and makes room for the next heavier item, gets 1; it then takes
    /// that item's place in the best packing. Either way the slack stays as it was.
    [[gnu::noinline]] State lift_run(std::span<const Index>& items, Weight room, Value rhs,
                                     std::span<Value> coefficients) {
        const State packing = sorted_.best(room);
        if (packing.value != rhs) return {};
        const Weight slack = room - packing.weight;
        const Weight shortfall = sorted_.next_weight() - slack;
        const std::span<const Weight> weights = source_.knapsack->weights;
        const Plan& plan = *source_.plan;
        SortedProfile::Batch batch(sorted_);
        std::uint64_t done = done_;
        auto next = items.begin();
        for (const auto end = items.end(); next != end; ++next) {
            const Weight weight = weights[*next];
            if (plan.is_one(*next)) {
                if (weight < shortfall || !batch.try_add(weight)) break;
                coefficients[*next] = 1;
            } else if (weight > slack) {
                break;
            }
            done += static_cast<std::uint64_t>(weight);
        }
        done_ = done;
        items = {next, items.end()};
        return batch.commit(sorted_);
    }

private:
    struct Source {
        const Knapsack* knapsack = nullptr;
        const Seed* seed = nullptr;
        const Plan* plan = nullptr;
        Reduction reduction = Reduction::none;
    };

    [[gnu::noinline]] void hand_over() {
        const auto [knapsack, seed, plan, reduction] = source_;
        Outlook outlook = make_outlook(*knapsack, *seed, *plan, reduction);
        outlook.room = last_room_;
        if (outlook.pending != unbounded) outlook.pending -= static_cast<Weight>(done_);
        reduced_.start(knapsack->capacity, outlook);
        sorted_.for_each([&](Weight weight) { reduced_.include({weight, 1}); });
        sorted_.copy_states(reduced_.first_floor(), states_);
        reduced_.build_from(states_);
        is_sorted_ = false;
    }

    Source source_;
    bool is_sorted_ = false;
    Weight last_room_ = 0;
    std::uint64_t done_ = 0;  // the weight of the items done; it wraps only where it is not used
    std::vector<State> states_;
    SortedProfile sorted_;
    ReducedProfile<AnyEngine> reduced_;
};

}  // namespace exactlift::detail
