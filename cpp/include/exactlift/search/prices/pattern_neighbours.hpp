#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/prices/used_patterns.hpp"
#include "exactlift/search/structure/bin_resources.hpp"

namespace exactlift::detail::bins {

/// Proposes patterns for an LP with several resources, where a knapsack takes long to find one that
/// is nearly full in all of them. The patterns in use are that already, and have no reduced cost.
/// So each trades up to two of its items for up to two that are worth a little more.
class PatternNeighbours {
public:
    /// The problem must outlive the calls that follow.
    void start(const BinProblem& problem) {
        problem_ = &problem;
        fields_.clear();
        guards_ = 0;
        const Sizes largest = largest_capacities(problem);
        const std::vector<Index> resources = scarcest_resources(problem);
        for (const Index resource : resources) {
            const int bits = std::min(64 / static_cast<int>(resources.size()), 22);
            const int shift = bits * static_cast<int>(fields_.size());
            fields_.push_back({resource, std::max<Weight>(largest[resource], 1), bits - 2, shift});
            guards_ |= Word{1} << (shift + bits - 1);
        }
        words_.clear();
        for (const ItemType& item : problem.types) words_.push_back(word_of(item.sizes));
        work_ += problem.type_count() * ((10 * std::ssize(fields_)) + problem.resource_count());
    }

    /// Appends at most one pattern for each that is used. Subset rows are not charged.
    void find(std::span<const UsedPattern> used, std::span<const double> prices, double least_gain,
              std::vector<Pattern>& out) {
        prices_ = prices;
        list_offers();
        for (const UsedPattern& one : used) {
            best_gain_ = least_gain;
            best_.items.clear();
            try_trades(one.pattern);
            if (!best_.items.empty() && std::ranges::count(out, best_) == 0) out.push_back(best_);
        }
    }

    std::int64_t new_work() { return std::exchange(work_, 0); }

private:
    using Word = std::uint64_t;
    /// Up to two types; -1 stands for none.
    using Two = std::array<Index, 2>;

    /// Of more types than this, a sample is paired.
    static constexpr std::size_t most_paired = 128;
    static constexpr std::size_t most_given = 10;

    /// Where a resource lies in a word: in so many bits, with two above them for a sum and a guard.
    struct Field {
        Index resource = 0;
        Weight largest = 1;
        int bits = 0;
        int shift = 0;
    };

    struct Offer {
        double price = 0;
        Two types{};
    };

    /// Rounded down, so the words of sizes that fit add up to no more than the word of the room.
    [[nodiscard]] Word word_of(const Sizes& sizes) const {
        Word word = 0;
        for (const auto [resource, largest, bits, shift] : fields_) {
            const Weight share = std::min(sizes[resource], largest) * ((Weight{1} << bits) - 1);
            word |= static_cast<Word>(share / largest) << shift;
        }
        return word;
    }

    void sample(std::vector<Index>& types, std::size_t most) {
        if (types.size() <= most) return;
        for (std::size_t at = 0; at < most; ++at)
            std::swap(types[at], types[at + (random_() % (types.size() - at))]);
        types.resize(most);
    }

    /// Sorts the offers by price into as many buckets. Within a bucket they have no order.
    void list_offers() {
        types_.clear();
        unsorted_.clear();
        double dearest = 1e-300;
        for (Index type = 0; type < problem_->type_count(); ++type) {
            if (problem_->types[type].most == 0 || prices_[type] <= 0) continue;
            types_.push_back(type);
            unsorted_.push_back({prices_[type], {type, -1}});
            dearest = std::max(dearest, prices_[type]);
        }
        sample(types_, most_paired);
        for (auto a = types_.begin(); a != types_.end(); ++a) {
            for (auto b = problem_->types[*a].most > 1 ? a : a + 1; b != types_.end(); ++b)
                unsorted_.push_back({prices_[*a] + prices_[*b], {*a, *b}});
        }
        buckets_per_price_ = static_cast<double>(unsorted_.size()) / (2 * dearest);
        starts_.assign(unsorted_.size() + 3, 0);
        for (const Offer& offer : unsorted_) ++starts_[bucket_of(offer.price) + 2];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        offers_.resize(unsorted_.size());
        offered_words_.resize(unsorted_.size());
        for (const Offer& offer : unsorted_) {
            const std::size_t at = starts_[bucket_of(offer.price) + 1]++;
            const auto [a, b] = offer.types;
            offers_[at] = offer;
            offered_words_[at] = words_[a] + (b < 0 ? 0 : words_[b]);
        }
        work_ += 12 * std::ssize(offers_);
    }

    [[nodiscard]] std::size_t bucket_of(double price) const {
        return static_cast<std::size_t>(
            std::min(price * buckets_per_price_, real(std::ssize(unsorted_))));
    }

    void try_trades(const Pattern& pattern) {
        types_.assign(1, -1);
        for (const auto [type, count] : pattern.items)
            types_.insert(types_.end(), std::min(count, 2), type);
        sample(types_, most_given);
        rooms_ = problem_->rooms(pattern);
        try_trade(pattern, {-1, -1});
        for (auto a = types_.begin(); a != types_.end(); ++a) {
            for (auto b = a + 1; b != types_.end(); ++b) try_trade(pattern, {*a, *b});
        }
    }

    /// Looks at the offers that are worth more than the types given, until many have not fitted.
    void try_trade(const Pattern& pattern, Two given) {
        constexpr std::size_t patience = 256;
        space_ = rooms_;
        double price = 0;
        for (const Index type : given) {
            if (type < 0) continue;
            add_sizes(space_, problem_->types[type].sizes, 1);
            price += prices_[type];
        }
        const Word room = word_of(space_) | guards_;
        const std::size_t first = starts_[bucket_of(price + best_gain_)];
        std::size_t at = first;
        for (std::size_t end = std::min(at + patience, offers_.size()); at < end; ++at) {
            if (((room - offered_words_[at]) & guards_) != guards_) continue;
            const Offer& offer = offers_[at];
            if (offer.price - price <= best_gain_ || !trade(pattern, given, offer.types)) continue;
            best_gain_ = offer.price - price;
            end = std::min({at + patience, first + (4 * patience), offers_.size()});
        }
        work_ += 40 + (4 * std::ssize(space_)) + static_cast<std::int64_t>(at - first);
    }

    /// Returns whether the pattern is one after the trade. It is then the best so far.
    bool trade(const Pattern& pattern, Two given, Two taken) {
        const Sizes& first = problem_->types[taken[0]].sizes;
        work_ += 20;
        for (std::size_t at = 0; at < space_.size(); ++at) {
            const Weight second = taken[1] < 0 ? 0 : problem_->types[taken[1]].sizes[at];
            if (first[at] + second > space_[at]) return false;
        }
        trial_ = pattern;
        for (const Index type : given) {
            if (type >= 0) trial_.add(type, -1);
        }
        work_ += 80;
        for (const Index type : taken) {
            if (type < 0) continue;
            trial_.add(type, 1);
            if (trial_.count_of(type) > problem_->types[type].most) return false;
        }
        if (problem_->load(trial_) > problem_->classes[trial_.bin_class].capacity ||
            problem_->has_conflict(trial_)) {
            return false;
        }
        std::swap(best_, trial_);
        return true;
    }

    const BinProblem* problem_ = nullptr;
    std::vector<Field> fields_;  ///< of the scarcest resources, for a quick test of what fits
    Word guards_ = 0;
    std::vector<Word> words_;  ///< for each type

    std::span<const double> prices_;
    std::vector<Offer> unsorted_;
    std::vector<Offer> offers_;
    std::vector<Word> offered_words_;
    std::vector<std::size_t> starts_;  ///< for each bucket
    double buckets_per_price_ = 0;

    std::vector<Index> types_;
    Sizes rooms_;
    Sizes space_;
    Pattern trial_;
    Pattern best_;
    double best_gain_ = 0;
    std::minstd_rand random_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::bins
