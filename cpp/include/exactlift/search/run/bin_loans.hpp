#pragma once

// Lends nodes of a BinSearch to other processes. A loan holds the whole problem, which is small, so
// the borrower needs to know nothing else.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/search/presolve/hash.hpp"
#include "exactlift/search/run/bin_search.hpp"
#include "exactlift/search/run/method.hpp"
#include "exactlift/search/tree/parcel.hpp"

namespace exactlift::detail::bins {

/// A node on its way to a borrower, or what is left of it on the way back.
struct BinParcel {
    /// The first word. It changes whenever the layout does.
    static constexpr std::int64_t format = 0x62696e7302;

    std::int64_t loan = 0;
    BinProblem problem{};
    Cost cutoff = 0;
    std::vector<BinNode> nodes{};
    // On the way back:
    std::int64_t explored = 0;
    Fillings solution{};

    [[nodiscard]] Words to_words() {
        Writer writer;
        visit(writer);
        writer.words.push_back(static_cast<std::int64_t>(Hash::of(writer.words)));
        return std::move(writer.words);
    }

    /// Throws std::invalid_argument unless `to_words` wrote them.
    static BinParcel from_words(std::span<const std::int64_t> words) {
        Reader reader{WordReader(words)};
        if (reader.words.next() != format) reject("a worker needs the same build of exactlift");
        BinParcel parcel;
        parcel.visit(reader);
        reader.words.finish();
        return parcel;
    }

private:
    struct Writer {
        Words words{format};

        void numbers(auto&... each) { (words.push_back(static_cast<std::int64_t>(each)), ...); }
        void list(auto& all, const auto& visit_one) {
            words.push_back(std::ssize(all));
            for (auto& one : all) visit_one(one);
        }
    };

    struct Reader {
        WordReader words;

        template <class... Numbers>
        void numbers(Numbers&... each) {
            ((each = static_cast<Numbers>(words.next())), ...);
        }
        void list(auto& all, const auto& visit_one) {
            all.resize(words.length());
            for (auto& one : all) visit_one(one);
        }
    };

    void visit(auto& io) {
        const auto number = [&](auto& one) { io.numbers(one); };
        io.numbers(loan, cutoff, explored, problem.constant);
        io.list(problem.classes, [&](BinClass& bins) {
            io.numbers(bins.capacity, bins.cost, bins.least, bins.most);
            io.list(bins.capacities, number);
        });
        io.list(problem.types, [&](ItemType& item) {
            io.numbers(item.weight, item.penalty, item.least, item.most);
            io.list(item.apart, number);
            io.list(item.sizes, number);
        });
        io.list(nodes, [&](BinNode& node) {
            io.numbers(node.bound);
            io.list(node.decisions,
                    [&](Decision& one) { io.numbers(one.kind, one.subject, one.number); });
        });
        io.list(solution, [&](Filling& filling) {
            io.numbers(filling.times, filling.pattern.bin_class);
            io.list(filling.pattern.items,
                    [&](Copies& copies) { io.numbers(copies.type, copies.count); });
        });
    }
};

/// The borrower's side: explores the node until the check says stop, and gives the answer.
inline Words work_on_loan(std::span<const std::int64_t> words, StopCheck& stop,
                          const BinParameters& parameters = {}) {
    BinParcel parcel = BinParcel::from_words(words);
    if (parcel.nodes.size() != 1) reject("a loan holds one node of the search tree");
    BinIncumbent incumbent(parcel.problem, {});
    incumbent.lower_cutoff(parcel.cutoff);
    BinTree tree(parcel.nodes[0], parameters.memory);
    BinWorker worker(parcel.problem, incumbent, parameters);
    while (worker.step(tree, stop) && !stop.is_over(1000)) continue;
    parcel.nodes = tree.nodes();
    parcel.explored = tree.explored();
    parcel.cutoff = incumbent.cutoff();
    parcel.solution = incumbent.best().fillings;
    return parcel.to_words();
}

/// A node that is lent stays in its tree until a sound answer is back. So a lost answer costs only
/// time.
class BinLoans {
public:
    /// Nothing if the search has no node to spare. The numbers are negative, unlike other methods'.
    std::optional<Loan> lend(const std::shared_ptr<BinSearch>& search) {
        if (!search || search->tree() == nullptr) return std::nullopt;
        const Cost cutoff = search->incumbent().cutoff();
        auto taken = search->tree()->take(cutoff, true);
        if (!taken) return std::nullopt;
        const std::int64_t number = -++count_;
        Words words = BinParcel{number, search->problem(), cutoff, {taken->second}}.to_words();
        lent_[number] = {search, taken->first, std::move(taken->second.decisions)};
        return Loan{number, std::move(words)};
    }

    [[nodiscard]] bool is_lent(std::int64_t number) const { return lent_.contains(number); }

    /// Throws std::invalid_argument for an unsound answer, and then the loan stays open.
    void settle(std::int64_t number, std::span<const std::int64_t> words) {
        BinParcel answer = BinParcel::from_words(words);
        if (!is_lent(number)) return;
        const Lent& lent = lent_.at(number);
        if (const std::shared_ptr<BinSearch> search = lent.search.lock()) {
            const auto is_part = [&](const BinNode& node) {
                return is_below(node, lent, search->problem());
            };
            if (answer.loan != number || answer.problem != search->problem() ||
                !std::ranges::all_of(answer.nodes, is_part)) {
                reject("a worker's answer belongs to another part of the search tree");
            }
            search->incumbent().offer(answer.solution);
            if (answer.cutoff < search->incumbent().cutoff()) {
                reject("a worker dropped nodes that may still hold the optimum");
            }
            search->tree()->replace(lent.ticket, std::move(answer.nodes), answer.explored);
            ++settled_;
        }
        lent_.erase(number);
    }

    /// Takes the node back as it was lent.
    void recall(std::int64_t number) {
        if (!is_lent(number)) return;
        const Lent& lent = lent_.at(number);
        if (const std::shared_ptr<BinSearch> search = lent.search.lock())
            search->tree()->give_back(lent.ticket);
        lent_.erase(number);
    }

    /// The latest is the one on which least work is lost.
    void recall_latest() {
        if (!lent_.empty()) recall(lent_.begin()->first);
    }

    void count(Statistics& statistics) const {
        statistics["loans"] += count_;
        statistics["settled loans"] += settled_;
    }

private:
    struct Lent {
        std::weak_ptr<BinSearch>
            search;  ///< a makespan's probe may be over before the answer comes
        BinTree::Ticket ticket = 0;
        std::vector<Decision> decisions;
    };

    static bool is_below(const BinNode& node, const Lent& lent, const BinProblem& root) {
        BranchedProblem branched;
        branched.reset(root);
        for (const Decision decision : node.decisions) {
            if (!branched.allows(decision)) return false;
            branched.apply(decision);
        }
        return std::ranges::mismatch(lent.decisions, node.decisions).in1 == lent.decisions.end();
    }

    std::map<std::int64_t, Lent> lent_;
    std::int64_t count_ = 0;
    std::int64_t settled_ = 0;
};

}  // namespace exactlift::detail::bins
