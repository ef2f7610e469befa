#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/surrogate_steps.hpp"

namespace exactlift::detail {

/// Lists the packings of a core, like `SurrogateSearch`, where few rows are unfinished at a time.
///
/// It is a dominance list with several weights, kept for every step. States that leave the same
/// room in the unfinished rows can go on in the same ways, so they become one node with the best of
/// their profits. A pass back then gives the most that can follow each node.
class StateDiagram {
public:
    /// As `SurrogateSearch::run`, without a stop check: `most_work` must be short. The steps must
    /// know their unfinished rows.
    template <class Found>
    Ticks run(const SurrogateSteps& steps, Ticks floor, std::int64_t most_work,
              const Found& found) {
        steps_ = &steps;
        words_ = steps.words();
        end_ = work_ + most_work;
        is_whole_ = build(steps.narrowed(floor));
        if (!is_whole_) return std::max(floor, steps.widened(steps.bound(steps.start().data(), 0)));
        pass_back();
        return list(floor, found);
    }

    /// Whether the last run got through all steps. If so, `bound_with` is a profit that no packing
    /// above its first floor passes in which the step's item has this value.
    [[nodiscard]] bool is_whole() const { return is_whole_; }
    [[nodiscard]] Ticks bound_with(Index step, bool value) const {
        const Value most = forced_[(2 * step) + (value ? 1 : 0)];
        return most <= unreachable / 2 ? -endless : steps_->widened(most);
    }
    void clear() { is_whole_ = false; }
    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    using Word = SurrogateSteps::Word;

    static constexpr std::ptrdiff_t most_words = 1 << 20;

    /// Node 0 stands for every dead end, and node 1 is the start.
    struct Node {
        std::array<Index, 2> next{};
        std::int32_t before = 0;
        std::int32_t after = unreachable;
    };
    struct Visit {
        Index node = 0;
        Index depth = 0;
        Index value = 0;
        Value profit = 0;
    };

    bool build(Value floor) {
        nodes_.assign(2, {});
        firsts_.assign({1, 2});
        layer_.assign(steps_->start().begin(), steps_->start().end());
        in_use_.clear();
        for (Index step = 0; step < steps_->size(); ++step) {
            const Index count = firsts_[step + 1] - firsts_[step];
            choose_words(step, count);
            work_ += 30 + words_ + (count * (30 + (5 * std::ssize(in_use_))));
            if (work_ > end_ || count * words_ > most_words) return false;
            slots_.assign(std::bit_ceil((4 * static_cast<std::size_t>(count)) + 1), 0);
            next_.resize(std::max<std::size_t>(next_.size(), ((2 * count) + 1) * words_));
            added_ = 0;
            for (Index at = 0; at < count; ++at) {
                Node& node = nodes_[firsts_[step] + at];
                for (const Index value : {0, 1}) {
                    const Index child = add_child(&layer_[at * words_], step, value, floor);
                    node.next[value] = child == 0 ? 0 : firsts_.back() + child - 1;
                }
            }
            for (Index at = 0; at < added_; ++at) {
                nodes_.push_back(
                    {{}, static_cast<std::int32_t>(SurrogateSteps::profit(&next_[at * words_]))});
            }
            firsts_.push_back(firsts_.back() + added_);
            layer_.swap(next_);
        }
        return true;
    }

    /// States can differ only in the words of rows that are begun and unfinished.
    void choose_words(Index step, Index count) {
        const auto is_finished = [&](std::ptrdiff_t word) {
            return steps_->unfinished(step)[word] == steps_->guards()[word];
        };
        std::erase_if(in_use_, is_finished);
        const Word* const changes = steps_->changes(step);
        for (std::ptrdiff_t word = 1; word < words_; ++word) {
            if ((changes[word] | changes[words_ + word]) == 0 || is_finished(word) ||
                std::ranges::find(in_use_, word) != in_use_.end())
                continue;
            in_use_.push_back(word);
            for (Index at = 0; at < count; ++at)
                layer_[(at * words_) + word] = steps_->start()[word];
        }
    }

    /// Returns its place in the next layer, counted from 1, or 0 if it leads nowhere.
    Index add_child(const Word* state, Index step, Index value, Value floor) {
        const Word* const change = steps_->changes(step) + (value * words_);
        Word* const child = &next_[added_ * words_];
        child[0] = state[0] + change[0];
        if (steps_->bound(child, step + 1) <= floor) return 0;
        const Word* const guards = steps_->guards().data();
        const Word* const unfinished = steps_->unfinished(step + 1);
        Word lost = 0;
        Word hash = 0;
        for (const std::ptrdiff_t word : in_use_) {
            child[word] = (state[word] + change[word]) & unfinished[word];
            lost |= guards[word] & ~child[word];
            hash = (std::rotl(hash, 32) ^ child[word]) * 0x9E3779B97F4A7C15U;
        }
        if (lost != 0) return 0;
        const auto shift = static_cast<unsigned>(std::countl_zero(Word{slots_.size()})) + 1;
        for (std::size_t slot = hash >> shift;; slot = (slot + 1) & (slots_.size() - 1)) {
            if (slots_[slot] == 0) return slots_[slot] = ++added_;
            Word* const twin = &next_[(slots_[slot] - 1) * words_];
            if (std::ranges::any_of(in_use_,
                                    [&](std::ptrdiff_t word) { return child[word] != twin[word]; }))
                continue;
            if (SurrogateSteps::profit(child) > SurrogateSteps::profit(twin)) twin[0] = child[0];
            return slots_[slot];
        }
    }

    void pass_back() {
        const Index steps = steps_->size();
        for (Index at = firsts_[steps]; at < firsts_[steps + 1]; ++at) nodes_[at].after = 0;
        forced_.assign(2 * static_cast<std::size_t>(steps), unreachable);
        for (Index arc = (2 * steps) - 1; arc >= 0; --arc) {
            const Value gain = steps_->gain(arc / 2, arc % 2);
            for (Index at = firsts_[arc / 2]; at < firsts_[(arc / 2) + 1]; ++at) {
                Node& node = nodes_[at];
                const Value after = gain + nodes_[node.next[arc % 2]].after;
                node.after = static_cast<std::int32_t>(std::max<Value>(node.after, after));
                forced_[arc] = std::max(forced_[arc], node.before + after);
            }
        }
    }

    /// Depth first, the better child first. Only paths that lead above the floor are followed.
    template <class Found>
    Ticks list(Ticks floor, const Found& found) {
        const auto bound = [&](const Visit& visit) {
            return visit.profit + nodes_[visit.node].after;
        };
        path_.resize(steps_->size() + 1);
        for (open_.assign(1, {1, 0, 0, 0}); !open_.empty() && work_ <= end_;) {
            const Visit visit = open_.back();
            open_.pop_back();
            work_ += 5;
            if (bound(visit) <= steps_->narrowed(floor)) continue;
            path_[visit.depth] = static_cast<std::uint8_t>(visit.value);
            if (visit.depth == steps_->size()) {
                floor = found([&](const auto& use) {
                    for (Index step = 0; step < visit.depth; ++step) {
                        if (path_[step + 1] != 0) use(step);
                    }
                });
                work_ += 20 + (3 * steps_->size());
                continue;
            }
            for (const Index value : {0, 1}) {
                open_.push_back({nodes_[visit.node].next[value], visit.depth + 1, value,
                                 visit.profit + steps_->gain(visit.depth, value)});
            }
            if (bound(open_.end()[-2]) > bound(open_.back()))
                std::swap(open_.end()[-2], open_.back());
        }
        for (const Visit& visit : open_) floor = std::max(floor, steps_->widened(bound(visit)));
        return floor;
    }

    const SurrogateSteps* steps_ = nullptr;
    std::ptrdiff_t words_ = 2;
    std::vector<Node> nodes_;
    std::vector<Index> firsts_;  // the first node of each layer
    std::vector<Value> forced_;
    bool is_whole_ = false;
    // The states of the layer at hand and of the next, which is hashed:
    std::vector<Word> layer_;
    std::vector<Word> next_;
    std::vector<std::ptrdiff_t> in_use_;
    std::vector<Index> slots_;
    Index added_ = 0;
    std::vector<Visit> open_;
    std::vector<std::uint8_t> path_;
    std::int64_t work_ = 0;
    std::int64_t end_ = 0;
};

}  // namespace exactlift::detail
