#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift {

/// values . x[indices] <= rhs. The values and rhs are integers, and the indices rise.
struct Cut {
    std::vector<Index> indices;
    std::vector<double> values;
    double rhs = 0;
    /// The model's row that the cut comes from; for a total, the first of its rows.
    Index row = 0;
    /// By how much the separated point exceeds rhs.
    double violation = 0;
    /// The distance from that point to the cut.
    double efficacy = 0;
};

namespace detail {

/// Cuts that keep their memory when they are cleared.
struct CutBuffer {
    struct Entry {
        Cut cut;
        double norm = 0;
        std::size_t source = 0;  // which knapsack
        std::size_t first = 0;   // of the cut's terms
        std::size_t size = 0;
    };

    std::vector<Entry> entries;  // with their cuts' vectors empty
    std::vector<Index> indices;
    std::vector<double> values;

    void clear() {
        entries.clear();
        indices.clear();
        values.clear();
    }
};

/// Ranks cuts by efficacy, and drops those that are nearly parallel to a better one.
class CutSelector {
public:
    void add(const CutBuffer& buffer) {
        for (const CutBuffer::Entry& entry : buffer.entries) {
            candidates_.push_back({&entry,
                                   std::span(buffer.indices).subspan(entry.first, entry.size),
                                   std::span(buffer.values).subspan(entry.first, entry.size)});
        }
    }

    /// Empties the selector. Comparing all pairs would cost more than finding the cuts, so a cut
    /// meets only the last few kept that share its row, or its first or last column.
    std::vector<Cut> select(Index rows, Index columns, std::size_t most) {
        std::ranges::sort(candidates_, {}, [](const Candidate& candidate) {
            const CutBuffer::Entry& entry = *candidate.entry;
            return std::tuple(-entry.cut.efficacy, entry.source, entry.first);
        });
        dense_.resize(columns);
        latest_.resize(static_cast<std::size_t>(rows) + (2 * static_cast<std::size_t>(columns)));
        const auto buckets = [&](const Candidate& candidate) {
            const auto offset = static_cast<std::size_t>(rows);
            return std::array<std::size_t, 3>{static_cast<std::size_t>(candidate.entry->cut.row),
                                              offset + candidate.indices.front(),
                                              offset + columns + candidate.indices.back()};
        };
        std::size_t kept = 0;
        for (std::size_t at = 0; at < candidates_.size() && kept < most; ++at) {
            const auto keys = buckets(candidates_[at]);
            if (has_parallel(candidates_[at], keys)) continue;
            Candidate& chosen = candidates_[kept++] = candidates_[at];
            for (std::size_t kind = 0; kind < keys.size(); ++kind) {
                chosen.earlier[kind] = std::exchange(latest_[keys[kind]], &chosen);
            }
        }
        std::vector<Cut> cuts;
        cuts.reserve(kept);
        for (const Candidate& candidate : std::span(candidates_).first(kept)) {
            for (const std::size_t key : buckets(candidate)) latest_[key] = nullptr;
            Cut& cut = cuts.emplace_back(candidate.entry->cut);
            cut.indices.assign(candidate.indices.begin(), candidate.indices.end());
            cut.values.assign(candidate.values.begin(), candidate.values.end());
        }
        candidates_.clear();
        return cuts;
    }

private:
    static constexpr double parallel_cosine = 0.999;
    static constexpr int neighbours = 3;

    struct Candidate {
        const CutBuffer::Entry* entry;
        std::span<const Index> indices;
        std::span<const double> values;
        std::array<const Candidate*, 3> earlier{};
    };

    bool has_parallel(const Candidate& candidate, const std::array<std::size_t, 3>& keys) {
        const auto is_parallel = [&](const Candidate& other) {
            double product = 0;
            for (std::size_t at = 0; at < other.indices.size(); ++at) {
                product += other.values[at] * dense_[other.indices[at]];
            }
            return product >= parallel_cosine * candidate.entry->norm * other.entry->norm;
        };
        for (std::size_t at = 0; at < candidate.indices.size(); ++at) {
            dense_[candidate.indices[at]] = candidate.values[at];
        }
        bool found = false;
        for (std::size_t kind = 0; kind < keys.size(); ++kind) {
            const Candidate* other = latest_[keys[kind]];
            for (int met = 0; !found && other != nullptr && met < neighbours; ++met) {
                found = is_parallel(*other);
                other = other->earlier[kind];
            }
        }
        for (const Index column : candidate.indices) dense_[column] = 0;
        return found;
    }

    std::vector<Candidate> candidates_;
    std::vector<double> dense_;
    std::vector<const Candidate*> latest_;  // the last kept cut by row, first and last column
};

}  // namespace detail
}  // namespace exactlift
