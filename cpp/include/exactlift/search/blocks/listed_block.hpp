#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/block_solver.hpp"

namespace exactlift::detail {

/// Sums one number for each item of many packings, a few items at a time.
template <class Number>
class PackingSums {
public:
    /// Calls `use(packing, sum)` for each.
    template <class Use>
    void for_each(std::span<const ItemSet> packings, std::span<const Number> numbers,
                  const Use& use) {
        if (packings.size() < 16) {
            for (const ItemSet packing : packings) {
                Number sum = 0;
                for_each_item(packing, [&](Index item) { sum += numbers[item]; });
                use(packing, sum);
            }
            return;
        }
        fill(numbers);
        switch ((numbers.size() + 15) / 16) {
            case 1:
                return scan<2>(packings, use);
            case 2:
                return scan<4>(packings, use);
            case 3:
                return scan<6>(packings, use);
            default:
                return scan<8>(packings, use);
        }
    }

private:
    void fill(std::span<const Number> numbers) {
        run_vectorised([&] {
            for (std::size_t item = 0; item < numbers.size(); ++item) {
                Number* const table = tables_[item / 8].data();
                const std::size_t half = std::size_t{1} << (item % 8);
                const Number number = numbers[item];
                for (std::size_t set = 0; set < half; ++set)
                    table[half + set] = table[set] + number;
            }
        });
    }

    template <std::size_t Bytes, class Use>
    void scan(std::span<const ItemSet> packings, const Use& use) const {
        for (const ItemSet packing : packings) {
            Number sum = 0;
            for (std::size_t byte = 0; byte < Bytes; ++byte) {
                sum += tables_[byte][(packing >> (8 * byte)) & 0xFFU];
            }
            use(packing, sum);
        }
    }

    std::array<std::array<Number, 256>, 8> tables_{};
};

/// Solves a block of which all packings that still matter are listed.
class ListedBlock {
public:
    /// With no packing at all, any profit is a bound, and every loss is enough.
    void pack(const PricedBlock& block, Packing& best) {
        Ticks most = -endless;
        ItemSet chosen = 0;
        scan(block, [&](ItemSet packing, Ticks profit) {
            if (profit <= most) return;
            most = profit;
            chosen = packing;
        });
        best.profit = most == -endless ? 0 : most;
        best.items.clear();
        for_each_item(chosen, [&](Index item) { best.items.push_back(item); });
    }

    void losses(const PricedBlock& block, const Packing& best, Ticks enough,
                std::span<Ticks> losses) {
        ItemSet packed = 0;
        for (const Index item : best.items) packed |= ItemSet{1} << item;
        std::ranges::fill(losses, enough);
        Shortlist& survivors = block.kept->survivors;
        survivors.packings.clear();
        survivors.is_whole = true;
        scan(block, [&](ItemSet packing, Ticks profit) {
            const Ticks loss = best.profit - profit;
            if (loss >= enough) return;
            survivors.packings.push_back(packing);
            for_each_item(packing ^ packed,
                          [&](Index item) { losses[item] = std::min(losses[item], loss); });
        });
        work_ += 12 * std::ssize(survivors.packings);
    }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    template <class Use>
    void scan(const PricedBlock& block, const Use& use) {
        const std::vector<ItemSet>& packings = block.kept->listed.packings;
        sums_.for_each(packings, block.profits, use);
        work_ += 50 + (std::ssize(block.profits) * (8 + (std::ssize(packings) / 24)));
    }

    PackingSums<Ticks> sums_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
