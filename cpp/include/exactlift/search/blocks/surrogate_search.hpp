#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/blocks/surrogate_steps.hpp"

namespace exactlift::detail {

/// Lists the packings of a core that earn more than a floor.
///
/// It decides on one item at a time for a whole list of states, in a loop without branches. When
/// the list grows long, its worse part waits on a stack (after the beam-stack search of Zhou and
/// Hansen).
class SurrogateSearch {
public:
    /// Calls `found(for_each_in)` for each packing that may earn more than the floor, and takes its
    /// answer as the floor from then on. Returns a profit that no other packing passes: the last
    /// floor, unless it was stopped.
    template <class Found>
    Ticks run(const SurrogateSteps& steps, Ticks floor, std::int64_t most_work, StopCheck* stop,
              const Found& found) {
        steps_ = &steps;
        words_ = steps.words();
        const std::ptrdiff_t widest =
            std::clamp<std::ptrdiff_t>(most_words / words_, 2, widest_beam);
        if (std::ssize(list_) < 2 * (widest + 1) * words_) {
            list_.resize(2 * (widest + 1) * words_);
            next_.resize(list_.size());
        }
        stack_.assign(steps.start().begin(), steps.start().end());
        waiting_.assign(1, {0, 1, steps.bound(stack_.data(), 0)});
        const std::int64_t end = work_ + most_work;
        std::int64_t reported = work_;
        const auto is_over = [&] {
            if (stop == nullptr || work_ - reported < report_interval) return work_ >= end;
            return stop->is_over(work_ - std::exchange(reported, work_)) || work_ >= end;
        };
        for (std::ptrdiff_t beam = first_beam; !waiting_.empty() && !is_over(); beam *= 2) {
            beam = std::min(beam, widest);
            descend(steps.narrowed(floor), beam);
            for (std::ptrdiff_t at = 0; at < count_; ++at) {
                const Word* const state = list_.data() + (at * words_);
                if (SurrogateSteps::profit(state) <= steps.narrowed(floor)) continue;
                floor = found([&](const auto& use) { steps.for_each_in(state, use); });
                work_ += 20 + (2 * steps.size());
            }
        }
        for (const Waiting& each : waiting_) floor = std::max(floor, steps.widened(each.bound));
        return floor;
    }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    using Word = SurrogateSteps::Word;
    /// The first list is short, so that a good packing is found early.
    static constexpr std::ptrdiff_t first_beam = 32;
    static constexpr std::ptrdiff_t widest_beam = 512;
    static constexpr std::ptrdiff_t most_words = 1 << 12;
    static constexpr std::int64_t report_interval = 1 << 16;

    /// States on the stack, in which the steps before `depth` are decided.
    struct Waiting {
        Index depth = 0;
        std::ptrdiff_t count = 0;
        Value bound = 0;
    };

    /// Takes the last states from the stack through all remaining steps.
    void descend(Value floor, std::ptrdiff_t beam) {
        Waiting& top = waiting_.back();
        Index depth = top.depth;
        count_ = top.bound > floor ? std::min(top.count, beam) : 0;
        const std::ptrdiff_t taken = count_ == 0 ? top.count : count_;
        std::copy(stack_.end() - (count_ * words_), stack_.end(), list_.begin());
        stack_.resize(stack_.size() - (taken * words_));
        top.count -= taken;
        if (top.count == 0) waiting_.pop_back();
        for (; count_ > 0 && depth < steps_->size(); ++depth) {
            if (count_ > beam) postpone(depth, beam);
            work_ += 12 + (count_ * words_);
            switch (words_) {
                case 2:
                    expand<2>(depth, floor);
                    break;
                case 3:
                    expand<3>(depth, floor);
                    break;
                default:
                    expand<0>(depth, floor);
            }
            list_.swap(next_);
        }
    }

    /// `Words` is their number, or 0 if the compiler does not know it.
    template <std::ptrdiff_t Words>
    void expand(Index depth, Value floor) {
        const std::ptrdiff_t words = Words == 0 ? words_ : Words;
        const std::int32_t* __restrict const rest = steps_->rest(depth + 1);
        const Word* __restrict const guards = steps_->guards().data();
        const Word* __restrict const changes = steps_->changes(depth);
        Word* __restrict out = next_.data();
        const auto add_child = [&](const Word* state, const Word* change) {
            Word lost = 0;
            for (std::ptrdiff_t word = 1; word < words; ++word) {
                out[word] = state[word] + change[word];
                lost |= guards[word] & ~out[word];
            }
            const Word head = out[0] = state[0] + change[0];
            // Both differences are negative if the child lives.
            const Value lives =
                (floor - SurrogateSteps::bound(head, rest)) & (static_cast<Value>((lost >> 1) - 1));
            out += words & (lives >> 63);
        };
        const Word* const end = list_.data() + (count_ * words);
        for (const Word* __restrict state = list_.data(); state != end; state += words) {
            add_child(state, changes);
            add_child(state, changes + words);
        }
        count_ = (out - next_.data()) / words;
    }

    /// Keeps at most `beam` states whose bound is above the mean, and puts the others on the stack.
    void postpone(Index depth, std::ptrdiff_t beam) {
        const auto bound = [&](std::ptrdiff_t at) {
            return steps_->bound(&list_[at * words_], depth);
        };
        Value sum = 0;
        Value best = bound(0);
        for (std::ptrdiff_t at = 0; at < count_; ++at) {
            sum += bound(at);
            best = std::max(best, bound(at));
        }
        const Value least = std::min(sum / count_, best);
        std::ptrdiff_t kept = 0;
        std::ptrdiff_t left = 0;
        for (std::ptrdiff_t at = 0; at < count_; ++at) {
            const Value stays = -(((least - 1 - bound(at)) & (kept - beam)) >> 63);
            for (std::ptrdiff_t word = 0; word < words_; ++word) {
                next_[(left * words_) + word] = list_[(kept * words_) + word] =
                    list_[(at * words_) + word];
            }
            kept += stays;
            left += 1 - stays;
        }
        stack_.insert(stack_.end(), next_.begin(), next_.begin() + (left * words_));
        waiting_.push_back({depth, left, kept < beam ? least : best});
        work_ += 20 + (count_ * (2 + words_));
        count_ = kept;
    }

    const SurrogateSteps* steps_ = nullptr;
    std::ptrdiff_t words_ = 2;
    std::vector<Word> list_;
    std::vector<Word> next_;
    std::ptrdiff_t count_ = 0;
    std::vector<Word> stack_;
    std::vector<Waiting> waiting_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
