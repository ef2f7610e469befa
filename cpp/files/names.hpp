#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "text.hpp"

namespace exactlift::files {

/// A file has at most 2 GiB, and each row, column or entry takes at least two bytes of it.
using Index = std::int32_t;
inline constexpr Index absent = -1;

/// Numbers names in the order of their first use. It is a flat hash table, because looking names
/// up is most of the time of reading and std::unordered_map allocates for each.
class Names {
public:
    [[nodiscard]] Index find(Text name) const { return slots_[slot_of(name, hash(name))].index; }
    [[nodiscard]] bool has(Text name) const { return find(name) != absent; }
    [[nodiscard]] const std::vector<Text>& all() const { return names_; }

    /// The name's number, and whether the name is new.
    std::pair<Index, bool> insert(Text name) {
        // A file mostly repeats its names in their first order, and this guess misses no cache.
        if (next_ < std::ssize(names_) && names_[next_] == name) return {next_++, false};
        const std::uint32_t code = hash(name);
        Slot& slot = slots_[slot_of(name, code)];
        if (slot.index != absent) {
            next_ = slot.index + 1;
            return {slot.index, false};
        }
        const auto index = static_cast<Index>(names_.size());
        slot = {code, index};
        names_.push_back(name);
        if (4 * names_.size() > 3 * slots_.size()) grow();
        return {index, true};
    }

private:
    struct Slot {
        std::uint32_t code = 0;
        Index index = absent;
    };

    static std::uint32_t hash(Text name) {
        return static_cast<std::uint32_t>(std::hash<Text>{}(name));
    }

    /// The slot that holds the name, or else the empty one where it belongs.
    [[nodiscard]] std::size_t slot_of(Text name, std::uint32_t code) const {
        const std::size_t mask = slots_.size() - 1;
        for (std::size_t at = code & mask;; at = (at + 1) & mask) {
            const Slot& slot = slots_[at];
            if (slot.index == absent || (slot.code == code && names_[slot.index] == name))
                return at;
        }
    }

    void grow() {
        for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size())))
            if (slot.index != absent) slots_[slot_of(names_[slot.index], slot.code)] = slot;
    }

    Index next_ = 0;
    std::vector<Text> names_;
    std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace exactlift::files
