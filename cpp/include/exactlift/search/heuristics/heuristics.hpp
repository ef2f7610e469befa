#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/tree/explorer.hpp"
#include "exactlift/search/heuristics/local_search.hpp"
#include "exactlift/search/heuristics/neighbourhoods.hpp"

namespace exactlift::detail {

/// Looks for good solutions, which the tree itself finds only in its last round. Nothing here can
/// make a bound wrong: all it does is offer points to the incumbent.
class Heuristics {
public:
    Heuristics(const PreparedModel& model, Incumbent& incumbent)
        : incumbent_(&incumbent),
          local_search_(model.problem, incumbent),
          explorer_(model, incumbent) {}

    /// Makes solutions of the packings at the root's best prices. `typical` is a typical cost.
    void repair(Pricer& root, double typical, int passes, Pace& pace) {
        root.evaluate(root.prices);
        local_search_.run(root, typical * 1, passes, pace);
    }

    /// One more try, once the root's prices are final.
    void step(Pricer& root, double typical, Pace& pace) {
        const Solution best = incumbent_->best();
        if (!start_ || started_at_ != incumbent_->ceiling()) restart(root);
        if (!best.exists()) {
            dive(root, typical, pace);
            return;
        }
        const std::size_t kind = steps_++ % sizes_.size();
        double& size = sizes_[kind];
        const std::vector<Index> kept =
            neighbourhoods_.kept(best.ones, static_cast<std::size_t>(size), kind == 0);
        work_ += 200 * std::ssize(best.ones);
        const bool exhausted = search_around(kept, pace);
        size = std::clamp(exhausted ? (size * 1.1) + 1 : size / 1.1, 4.0,
                          static_cast<double>(best.ones.size()) + 4);
    }

    [[nodiscard]] std::int64_t work() {
        return work_ + local_search_.work() + explorer_.pricer().work();
    }

private:
    /// Fixes what no better solution can change, once for all the searches that follow.
    void restart(Pricer& root) {
        started_at_ = incumbent_->ceiling();
        start_ = std::make_shared<const PricedPart>(root.save());
        Pricer& pricer = explorer_.pricer();
        pricer.load(*start_);
        if (!pricer.rebuild()) return;
        bound_ = pricer.evaluate(pricer.prices);
        pricer.fix_by_penalties(std::max(bound_, started_at_));
        neighbourhoods_.rate(pricer);
        if (pricer.rebuild()) start_ = std::make_shared<const PricedPart>(pricer.save());
    }

    /// Follows the more promising child down, with a target that gives way when it is in the way.
    void dive(Pricer& root, double typical, Pace& pace) {
        if (steps_++ % 2 == 1) return repair(root, typical, 20 * static_cast<int>(steps_), pace);
        std::vector<Node> open{{start_, {}, bound_}};
        leeway_ = std::min(leeway_ == 0 ? typical * 0.1 : 2 * leeway_, 0x1p56);
        double leeway = leeway_;
        for (int failures = 0; !open.empty() && failures < 30 && !pace.is_over(0);) {
            const Node node = open.back();
            const std::size_t before = open.size();
            explorer_.expand(node, node.bound + static_cast<Ticks>(leeway), pace, open);
            if (incumbent_->ceiling() != started_at_) break;
            if (open.size() > before) {
                open.erase(open.begin() + static_cast<std::ptrdiff_t>(before) - 1);
                if (open.size() > 8) open.erase(open.begin());
                continue;
            }
            leeway = std::min(1.5 * leeway, 0x1p56);
            if (++failures % 2 == 0) open.pop_back();
        }
    }

    /// Returns whether the search came to its end within the node limit.
    bool search_around(std::span<const Index> kept, Pace& pace) {
        Pricer& pricer = explorer_.pricer();
        pricer.load(*start_);
        for (const Index variable : kept) {
            if (pricer.domain.is_free(variable)) pricer.domain.fix({variable, true});
        }
        if (!pricer.rebuild()) return true;
        std::vector<Node> open{{std::make_shared<const PricedPart>(pricer.save()), {}, bound_}};
        for (int nodes = 0; nodes < 40 && !open.empty() && !pace.is_over(0); ++nodes) {
            const Node node = std::move(open.back());
            open.pop_back();
            explorer_.expand(node, endless, pace, open);
        }
        return open.empty();
    }

    Incumbent* incumbent_;
    LocalSearch local_search_;
    Neighbourhoods neighbourhoods_;
    Explorer explorer_;
    std::shared_ptr<const PricedPart> start_;
    Ticks started_at_ = 0;
    Ticks bound_ = 0;
    double leeway_ = 0;
    std::array<double, 2> sizes_{20, 20};
    std::size_t steps_ = 0;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
