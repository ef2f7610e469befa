#pragma once

// Profiles that remember every step: layer t is the profile of the first t items. A walk back
// through the layers gives a best packing. Layers built from both ends of the items give the best
// packing without any one item.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/profile/kernel.hpp"
#include "exactlift/profile/list.hpp"
#include "exactlift/profile/simd.hpp"

namespace exactlift::detail {

/// An item in narrow lanes. The sizes of all values together must stay below `max_layer_value`.
struct Piece {
    std::int32_t weight = 0;
    std::int32_t value = 0;
};

inline constexpr std::int32_t max_layer_value = 1 << 29;
/// The value of a weight that no choice of items has.
inline constexpr std::int32_t unreachable = -(1 << 30);

/// Whether entry z is the best value of items that weigh at most z, or at least z.
enum class Reach : std::uint8_t { at_most, at_least };

/// The layers as arrays over the weights.
class ArrayLayers {
public:
    /// The last layer answers for the weights from `lowest` to `highest`. Entries that cannot lead
    /// there are skipped, which is the reduction of Wang, Chen and Dai.
    void build(std::span<const Piece> pieces, Reach reach, Weight lowest, Weight highest) {
        const std::ptrdiff_t width = (highest + lanes) / lanes * lanes;
        reserve(pieces.size(), width);
        below_zero_ = reach == Reach::at_most ? unreachable : 0;
        starts_.resize(pieces.size());
        if (width <= narrow_width) lowest = 0;
        for (auto t = std::ssize(pieces) - 1; t >= 0; --t) {
            starts_[t] = lowest = std::max<Weight>(lowest, 0) / lanes * lanes;
            lowest -= pieces[t].weight;
        }
        run_vectorised([&] { fill(pieces, width, reach == Reach::at_most ? 0 : unreachable); });
    }

    /// Entry -1 stands for all negative weights.
    [[nodiscard]] const std::int32_t* layer(std::ptrdiff_t t) const {
        return origin_ + (t * stride_);
    }

    [[nodiscard]] Value best(std::ptrdiff_t t, Weight weight) const {
        return layer(t)[std::max<Weight>(weight, -1)];
    }

    /// The best value of layer t and layer s of `other` together. Both need `lowest` = 0.
    [[nodiscard]] Value best_with(std::ptrdiff_t t, const ArrayLayers& other, std::ptrdiff_t s,
                                  Weight weight) const {
        if (weight < 0) return below_zero_;
        const std::int32_t* const own = layer(t);
        const std::int32_t* const rest = other.layer(s) + weight;
        return run_vectorised([&] {
            std::int32_t most = unreachable;
            for (Weight z = 0; z <= weight; ++z) most = std::max(most, own[z] + rest[-z]);
            return most;
        });
    }

    /// The number of vector steps in the last build.
    [[nodiscard]] std::int64_t steps() const { return std::ssize(starts_) * stride_ / lanes; }

private:
    static constexpr std::ptrdiff_t lanes = 8;
    /// Up to here, loops of one length are faster than shorter ones of many lengths.
    static constexpr std::ptrdiff_t narrow_width = 8 * lanes;

    /// Each layer has one vector in front of it, which stands for all negative weights.
    void reserve(std::size_t pieces, std::ptrdiff_t width) {
        constexpr std::size_t alignment = lanes * sizeof(std::int32_t);
        stride_ = width + lanes;
        const std::size_t needed = ((pieces + 1) * static_cast<std::size_t>(stride_)) + lanes;
        if (entries_.size() < needed) entries_.resize(2 * needed);
        void* start = entries_.data();
        std::size_t space = 2 * alignment;
        origin_ = static_cast<std::int32_t*>(std::align(alignment, 1, start, space)) + lanes;
    }

    void fill(std::span<const Piece> pieces, std::ptrdiff_t width, std::int32_t above_zero) {
        const std::int32_t below_zero = below_zero_;
        const std::ptrdiff_t stride = stride_;
        const Weight* start = starts_.data();
        std::int32_t* held = origin_;
        std::fill_n(held - lanes, lanes, below_zero);
        for (std::ptrdiff_t z = 0; z < width; z += lanes) std::fill_n(held + z, lanes, above_zero);
        held[0] = 0;
        for (const Piece piece : pieces) {
            std::int32_t* const next = held + stride;
            std::fill_n(next - lanes, lanes, below_zero);
            for (std::ptrdiff_t z = *start++; z < width; z += lanes) {
                const std::int32_t* const source = held + std::max(z - piece.weight, -lanes);
                combine_into<std::int32_t, Keep::greatest>(next + z, held + z, source, piece.value);
            }
            held = next;
        }
    }

    std::vector<std::int32_t> entries_;
    std::vector<Weight> starts_;
    std::int32_t* origin_ = nullptr;
    std::ptrdiff_t stride_ = 0;
    std::int32_t below_zero_ = 0;
};

/// The layers as dominance lists, for Reach::at_most and values > 0. Large weights cost nothing.
class ListLayers {
public:
    /// Like ArrayLayers::build. Gives up, and returns false, once it holds `most_states` states.
    bool build(std::span<const Piece> pieces, Weight lowest, Weight highest,
               std::size_t most_states) {
        states_.assign(1, State{0, 0});
        starts_.assign({0, 1});
        engine_.assign(highest, states_);
        for (const Piece piece : pieces) lowest -= piece.weight;
        for (const Piece piece : pieces) {
            lowest += piece.weight;
            if (piece.weight <= highest) engine_.add({piece.weight, piece.value}, lowest);
            states_.insert(states_.end(), engine_.states().begin(), engine_.states().end());
            starts_.push_back(states_.size());
            if (states_.size() > most_states) return false;
        }
        return true;
    }

    [[nodiscard]] Value best(std::ptrdiff_t t, Weight weight) const {
        const auto states = layer(t);
        const auto end = std::ranges::upper_bound(states, weight, {}, &State::weight);
        return end == states.begin() ? unreachable : (end - 1)->value;
    }

    [[nodiscard]] Value best_with(std::ptrdiff_t t, const ListLayers& other, std::ptrdiff_t s,
                                  Weight weight) const {
        return best_split(t, other, s, weight).value;
    }

    /// The best value of layer t and layer s of `other` together, and the weight that it takes in
    /// t.
    [[nodiscard]] State best_split(std::ptrdiff_t t, const ListLayers& other, std::ptrdiff_t s,
                                   Weight weight) const {
        const auto rest = other.layer(s);
        auto partner = std::ssize(rest) - 1;
        State best{0, unreachable};
        for (const State state : layer(t)) {
            while (partner >= 0 && state.weight + rest[partner].weight > weight) --partner;
            if (partner < 0) break;
            const Value value = state.value + rest[partner].value;
            if (value > best.value) best = {state.weight, value};
        }
        return best;
    }

    /// The work of the last build, in the unit of ArrayLayers::steps.
    [[nodiscard]] std::int64_t steps() const { return 8 * std::ssize(states_); }

private:
    [[nodiscard]] std::span<const State> layer(std::ptrdiff_t t) const {
        return {states_.data() + starts_[t], states_.data() + starts_[t + 1]};
    }

    ListEngine engine_;
    std::vector<State> states_;
    std::vector<std::size_t> starts_;
};

}  // namespace exactlift::detail
