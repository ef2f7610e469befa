#pragma once

// Nodes as plain numbers, so that another process can explore them.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/search/presolve/hash.hpp"
#include "exactlift/search/structure/problem.hpp"
#include "exactlift/search/tree/node.hpp"

namespace exactlift::detail {

using Words = std::vector<std::int64_t>;

/// Open nodes on their way to a worker, or what is left of them on the way back.
struct Parcel {
    Round round;
    std::vector<Node> nodes;
    // On the way back:
    NodeCounts counts{};
    /// The worker dropped what costs more than this, on the strength of its best solution.
    Ticks cutoff = endless;
    std::optional<std::vector<Index>> solution{};
};

/// Nodes mean something only to a process that has laid out the very same problem.
inline std::int64_t fingerprint(const Problem& problem) {
    Hash hash;
    for (const Ticks cost : problem.costs) hash.add(cost);
    for (const Fixing meaning : problem.meaning) hash.add(meaning.code());
    for (const Block& block : problem.blocks) hash.add(block.last, block.row, block.gate);
    for (Index row = 0; row < problem.rows.size(); ++row) {
        for (const Entry entry : problem.rows.entries[row])
            hash.add(entry.index, entry.coefficient);
        hash.add(problem.rows.sides[row].lower, problem.rows.sides[row].upper);
    }
    return static_cast<std::int64_t>(hash.value);
}

/// Changes whenever the meaning of the words does.
inline constexpr std::int64_t parcel_format = 4;

inline Words to_words(const Parcel& parcel, std::int64_t fingerprint) {
    const auto bits = [](double number) { return std::bit_cast<std::int64_t>(number); };
    Words words{parcel_format,
                fingerprint,
                parcel.round.target,
                bits(parcel.round.overshoot),
                parcel.counts.branchings,
                parcel.counts.leaves,
                parcel.cutoff,
                parcel.solution ? 1 : 0};
    const auto add_list = [&](std::span<const Index> list) {
        words.push_back(std::ssize(list));
        words.insert(words.end(), list.begin(), list.end());
    };
    if (parcel.solution) add_list(*parcel.solution);
    words.push_back(std::ssize(parcel.nodes));
    for (const Node& node : parcel.nodes) {
        words.insert(words.end(), {node.decision.variable, node.decision.value ? 1 : 0, node.bound,
                                   node.parent_bound, bits(node.distance)});
        words.push_back(node.parent->keeping.most_items);
        add_list(node.parent->settled);
        add_list(node.parent->part.free);
        add_list(node.parent->part.ones);
        words.push_back(std::ssize(node.parent->prices));
        for (const auto [row, price] : node.parent->prices) {
            words.insert(words.end(), {row, bits(price)});
        }
    }
    words.push_back(static_cast<std::int64_t>(Hash::of(words)));
    return words;
}

/// Reads words that end in their hash. Throws std::invalid_argument if that is wrong, if they run
/// out, or if one lies outside its range.
class WordReader {
public:
    explicit WordReader(std::span<const std::int64_t> words) {
        if (words.empty()) damaged();
        left_ = words.first(words.size() - 1);
        if (Hash::of(left_) != static_cast<std::uint64_t>(words.back())) damaged();
    }

    std::int64_t between(std::int64_t least, std::int64_t most) {
        const std::int64_t word = next();
        if (word < least || word > most) damaged();
        return word;
    }
    std::int64_t next() {
        if (left_.empty()) damaged();
        return std::exchange(left_, left_.subspan(1)).front();
    }
    Ticks ticks() { return between(-endless, endless); }
    bool flag() { return between(0, 1) == 1; }
    double real() { return std::bit_cast<double>(next()); }
    Index index(Index end) { return static_cast<Index>(between(0, end - 1)); }
    /// The length of a list that follows.
    std::size_t length() { return static_cast<std::size_t>(between(0, std::ssize(left_))); }
    std::vector<Index> indices(Index end) {
        std::vector<Index> list(length());
        for (Index& each : list) each = index(end);
        return list;
    }
    void finish() const {
        if (!left_.empty()) damaged();
    }

private:
    [[noreturn]] static void damaged() {
        reject("a part of the search tree was damaged on its way");
    }

    std::span<const std::int64_t> left_;
};

/// Throws std::invalid_argument unless `to_words` wrote the words for this very problem.
inline Parcel to_parcel(std::span<const std::int64_t> words, const Problem& problem,
                        std::int64_t fingerprint) {
    WordReader in(words);
    if (in.next() != parcel_format || in.next() != fingerprint) {
        reject("a worker lays the model out differently; it needs the same build of exactlift");
    }
    const Index variables = problem.variables();
    Parcel parcel{
        {in.ticks(), in.real()}, {}, {in.between(0, endless), in.between(0, endless)}, in.ticks()};
    if (in.flag()) parcel.solution = in.indices(variables);
    parcel.nodes.resize(in.length());
    for (Node& node : parcel.nodes) {
        const Fixing decision{static_cast<Index>(in.between(no_index, variables - 1)), in.flag()};
        node = {nullptr, decision, in.ticks(), in.ticks(), in.real()};
        const Keeping keeping{in.index(variables + 1)};
        std::vector<Index> settled = in.indices(variables);
        PricedPart parent{{in.indices(variables), in.indices(variables)},
                          std::vector<RowPrice>(in.length()),
                          std::move(settled),
                          keeping};
        for (RowPrice& price : parent.prices) price = {in.index(problem.rows.size()), in.real()};
        node.parent = std::make_shared<const PricedPart>(std::move(parent));
    }
    in.finish();
    return parcel;
}

}  // namespace exactlift::detail
