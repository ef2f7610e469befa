#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/profile/any_engine.hpp"
#include "exactlift/profile/engine.hpp"

namespace exactlift::detail {

/// The profile of a knapsack with integer items and groups, over coefficients that the caller
/// owns. A choice is a group, or an item outside any group. Choices enter the engine only when a
/// query needs them, and the engine is rebuilt when one has to come out again.
class ChoiceProfile {
public:
    void start(AnyEngine& engine, const Knapsack& knapsack, std::span<const Value> coefficients) {
        engine_ = &engine;
        knapsack_ = knapsack;
        coefficients_ = coefficients;
        choices_.assign(2 * knapsack.weights.size(), {});
        next_member_.resize(knapsack.weights.size());
        used_.clear();
        stale_ = true;
    }

    /// Takes in an item whose coefficient is now known.
    void add(Index item) {
        if (coefficients_[item] <= 0 || knapsack_.copies(item, knapsack_.capacity) == 0) return;
        const Index id = choice_of(item);
        Choice& choice = choices_[id];
        if (choice.first_member == none) {
            used_.push_back(id);
            waiting_.push_back(id);
        }
        next_member_[item] = choice.first_member;
        choice.first_member = item;
        stale_ = stale_ || choice.in_engine;
    }

    /// Call after changing coefficients that were taken in.
    void invalidate() { stale_ = true; }

    /// While an item is fixed at one, the rest of its group is left out.
    void set_locked(Index item, bool locked) { choices_[choice_of(item)].locked = locked; }
    [[nodiscard]] bool is_locked(Index item) const { return choices_[choice_of(item)].locked; }

    /// Makes `best` answer for every choice that is not locked.
    void select_all() { select(none); }
    /// The same, less the item's own group.
    void select_without(Index item) { select(choice_of(item)); }

    State best(Weight room) {
        engine_->meter().spend(16 + (8 * std::ssize(states_)));
        if (bulk_ == none) return engine_->best(room);
        State best;
        for (const State state : states_) {
            if (state.weight > room) break;
            const State rest = copies_of(bulk_, knapsack_.copies(bulk_, room - state.weight));
            const Value value = checked(state.value + rest.value);
            if (value > best.value) best = {state.weight + rest.weight, value};
        }
        return best;
    }

    /// The states over every choice that is not locked.
    void copy_states(std::vector<State>& out) {
        select_all();
        if (bulk_ != none) {
            add_copies(bulk_);
            bulk_ = none;
        }
        engine_->copy_states(out);
    }

private:
    static constexpr Index none = -1;
    /// Each copy of an item can add a state. One item with more copies than this stays out of the
    /// engine, and a query fills each state's leftover room with it.
    static constexpr Weight many_copies = 1 << 12;

    struct Choice {
        Index first_member = none;
        bool in_engine = false;
        bool locked = false;
    };

    [[nodiscard]] Index choice_of(Index item) const {
        const Index group = knapsack_.group_of(item);
        return group == no_group ? item : knapsack_.size() + group;
    }

    [[nodiscard]] State copies_of(Index item, Weight count) const {
        return {count * knapsack_.weights[item], checked_product(count, coefficients_[item])};
    }

    void select(Index left_out) {
        if (stale_ || (left_out != none && choices_[left_out].in_engine)) {
            clear(*engine_, knapsack_.capacity);
            for (const Index id : used_) choices_[id].in_engine = false;
            waiting_ = used_;
            bulk_ = none;
            stale_ = false;
        }
        std::erase_if(waiting_, [&](Index id) {
            if (id == left_out || choices_[id].locked) return false;
            enter(choices_[id]);
            return true;
        });
        states_.clear();
        if (bulk_ != none) engine_->copy_states(states_);
    }

    void enter(Choice& choice) {
        choice.in_engine = true;
        const Index first = choice.first_member;
        const Weight copies = knapsack_.copies(first, knapsack_.capacity);
        if (next_member_[first] != none) {
            states_.clear();
            for (Index item = first; item != none; item = next_member_[item]) {
                states_.push_back(copies_of(item, 1));
            }
            engine_->add_one_of(states_);
        } else if (copies > many_copies && bulk_ == none) {
            bulk_ = first;
        } else {
            add_copies(first);
        }
    }

    void add_copies(Index item) {
        split_copies(knapsack_.copies(item, knapsack_.capacity),
                     [&](Weight count) { engine_->add(copies_of(item, count), 0); });
    }

    AnyEngine* engine_ = nullptr;
    Knapsack knapsack_;
    std::span<const Value> coefficients_;
    std::vector<Choice> choices_;  // the items, then the groups
    std::vector<Index> next_member_;
    std::vector<Index> used_;
    std::vector<Index> waiting_;
    std::vector<State> states_;
    Index bulk_ = none;
    bool stale_ = true;
};

}  // namespace exactlift::detail
