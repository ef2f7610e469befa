#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/profile/array.hpp"
#include "exactlift/profile/cost.hpp"
#include "exactlift/profile/list.hpp"
#include "exactlift/profile/table.hpp"

namespace exactlift::detail {

/// The engine that the caller names, in the narrowest lanes that fit; or, for Engine::automatic,
/// whichever is cheapest for the states at hand. It switches midway by handing the states over.
class AnyEngine {
    /// Not a std::variant: each engine keeps its memory for the next call.
    template <class Action>
    decltype(auto) visit(const Action& action) {
        if (active_ == Engine::table) {
            if (lane_bytes_ == 2) return action(table16_);
            return lane_bytes_ == 4 ? action(table32_) : action(table64_);
        }
        if (active_ == Engine::list) return action(list_);
        if (lane_bytes_ == 2) return action(array16_);
        return lane_bytes_ == 4 ? action(array32_) : action(array64_);
    }

public:
    /// Takes effect at the next `assign`.
    void request(Engine engine) {
        requested_ = engine;
        first_ = engine == Engine::automatic ? Engine::table : engine;
    }
    /// Tells an automatic engine which items will follow the next `assign`.
    void expect(Weight capacity, std::span<const State> items) {
        if (requested_ == Engine::automatic) first_ = first_engine(capacity, items);
    }
    [[nodiscard]] Engine active() const { return active_; }
    [[nodiscard]] WorkMeter& meter() { return meter_; }

    void assign(Weight capacity, std::span<const State> states) {
        capacity_ = capacity;
        review_size_ = small_table;
        activate(first_, states, 0);
    }

    State best(Weight room) {
        return visit([&](auto& engine) { return engine.best(room); });
    }

    void add(State item, Weight floor) {
        const auto try_add = [&](auto& engine) {
            if (!suits(engine, item)) return false;
            engine.add(item, floor);
            meter_.spend(steps(engine));
            return true;
        };
        if (visit(try_add)) return;
        review(item);
        visit([&](auto& engine) { engine.add(item, floor); });
    }

    void add_one_of(std::span<const State> items) {
        const State extent{std::ranges::max(items, {}, &State::weight).weight,
                           std::ranges::max(items, {}, &State::value).value};
        if (!visit([&](auto& engine) { return suits(engine, extent); })) review(extent);
        visit([&](auto& engine) {
            engine.add_one_of(items);
            meter_.spend(steps(engine) * std::ssize(items));
        });
    }

    void copy_states(std::vector<State>& out) {
        visit([&](auto& engine) { engine.copy_states(out); });
    }

private:
    /// A table of this many entries costs little more than the call itself.
    static constexpr std::ptrdiff_t small_table = 1024;

    static std::int64_t steps(const ListEngine& list) { return 4 * std::ssize(list.states()); }
    static std::int64_t steps(const auto& swept) { return 16 + (swept.size() / 8); }

    [[nodiscard]] bool suits(const ListEngine& list, State item) const {
        return requested_ == Engine::list || choose(extent_of(list.states()), item) == Engine::list;
    }
    /// Counting a table's states takes a pass, so it waits until the size has doubled.
    template <class Lane>
    [[nodiscard]] bool suits(const TableEngine<Lane>& table, State item) {
        const Value size = table.size() + item.value;
        if (size <= review_size_ || requested_ == Engine::table) return true;
        if (choose(table.extent(), item) != Engine::table) return false;
        review_size_ = 2 * size;
        return true;
    }
    template <class Lane>
    [[nodiscard]] static bool suits(const ArrayEngine<Lane>& array, State item) {
        return array.can_add(item.value);
    }

    static Extent extent_of(std::span<const State> states) {
        return {std::ssize(states), states.front(), states.back()};
    }

    [[nodiscard]] Engine choose(const Extent& extent, State item) const {
        if (requested_ != Engine::automatic) return requested_;
        const Engine next = cheapest_engine(active_, capacity_, extent.with(item, capacity_));
        if (next == Engine::list) ListEngine::check_states(extent.states);
        return next;
    }

    /// Moves the states to the engine, or the wider lanes, that suit the item.
    void review(State item) {
        copy_states(states_);
        const Value top = checked(states_.back().value + item.value);
        const Engine next = choose(extent_of(states_), item);
        if (next == Engine::table) {
            review_size_ = std::max(small_table, 2 * (top - states_.front().value));
        }
        activate(next, states_, item.value);
    }

    void activate(Engine engine, std::span<const State> states, Value headroom) {
        active_ = engine;
        lane_bytes_ = engine == Engine::table ? table_lane_bytes(capacity_)
                                              : lane_bytes(states.back().value + headroom);
        visit([&](auto& chosen) { chosen.assign(capacity_, states); });
    }

    Engine requested_ = Engine::automatic;
    Engine first_ = Engine::table;
    Engine active_ = Engine::list;
    int lane_bytes_ = 2;
    Weight capacity_ = 0;
    std::ptrdiff_t review_size_ = small_table;
    WorkMeter meter_;
    std::vector<State> states_;
    ListEngine list_;
    TableEngine<std::uint16_t> table16_;
    TableEngine<std::uint32_t> table32_;
    TableEngine<std::uint64_t> table64_;
    ArrayEngine<std::uint16_t> array16_;
    ArrayEngine<std::uint32_t> array32_;
    ArrayEngine<std::uint64_t> array64_;
};

}  // namespace exactlift::detail
