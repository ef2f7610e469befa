#pragma once

// Checks the search against exact fractions, on seeded small models with awkward numbers.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <iomanip>
#include <iostream>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "number_models.hpp"
#include "presolve_models.hpp"
#include "split_models.hpp"
#include "trial.hpp"

namespace fraction_soak {

struct Family {
    std::string_view name;
    Model (*make)(Random&);
    /// More than this share of the models with continuous columns must be proved, so that the
    /// search cannot pass by declining.
    double proved_share;
};

inline constexpr std::array families{Family{"numbers", number_model, 0.5},
                                     Family{"presolve", presolve_model, 0.75},
                                     Family{"split", split_model, 0.85}};

class Soak {
public:
    explicit Soak(const Family& family) : family_(&family) {}

    /// Prints the counts, and returns whether all is well. A single model is printed in full.
    bool run(std::int64_t models, std::uint64_t first_seed) {
        std::cout << std::setprecision(17);
        for (std::uint64_t seed = first_seed; all_.models < models; ++seed)
            try_model(seed, models == 1 ? &std::cout : nullptr);
        report();
        const bool proves_enough = models < 100 || continuous_.share() > family_->proved_share;
        if (!proves_enough) std::cout << "too few models with continuous columns are proved\n";
        return faults_.empty() && proves_enough;
    }

private:
    struct Tally {
        std::int64_t models = 0;
        std::int64_t proved = 0;

        void add(bool is_proved) {
            ++models;
            proved += is_proved ? 1 : 0;
        }
        [[nodiscard]] double share() const {
            return static_cast<double>(proved) / std::max(1.0, static_cast<double>(models));
        }
    };

    void try_model(std::uint64_t seed, std::ostream* log) {
        Random random(seed);
        const Model model = family_->make(random);
        std::string_view status = "wrong";
        try {
            status = name(Trial(model, random, log, counts_).run());
        } catch (const TooLarge&) {
            ++statuses_["too large for the oracle, and not counted"];
            return;
        } catch (const std::exception& error) {
            faults_[error.what()].push_back(seed);
        }
        ++statuses_[status];
        if (status == "time_limit") stalls_.push_back(seed);
        const bool is_proved = status == "optimal" || status == "infeasible";
        all_.add(is_proved);
        if (model.has_continuous()) continuous_.add(is_proved);
        for (const std::string_view trait : model.traits) traits_[trait].add(is_proved);
    }

    void report() const {
        for (const auto& [status, count] : statuses_) std::cout << count << ' ' << status << '\n';
        for (const auto& [name, count] : counts_) std::cout << count << ' ' << name << '\n';
        std::cout << "\nproved    models\n" << std::fixed << std::setprecision(1);
        print("all", all_);
        print("with continuous columns", continuous_);
        for (const auto& [trait, tally] : traits_) print(trait, tally);
        if (!stalls_.empty()) print("the search stalls", stalls_);
        for (const auto& [promise, seeds] : faults_) print("BROKEN: " + promise, seeds);
    }

    static void print(std::string_view title, const Tally& tally) {
        std::cout << std::setw(5) << 100 * tally.share() << '%' << std::setw(10) << tally.models
                  << "  " << title << '\n';
    }

    static void print(std::string_view title, const std::vector<std::uint64_t>& seeds) {
        constexpr std::size_t shown = 12;
        std::cout << title << "; " << seeds.size() << " times, first at the seeds";
        for (std::size_t at = 0; at < std::min(seeds.size(), shown); ++at)
            std::cout << ' ' << seeds[at];
        std::cout << '\n';
    }

    const Family* family_;
    std::map<std::string_view, std::int64_t> statuses_;
    exactlift::detail::Statistics counts_;
    Tally all_;
    Tally continuous_;
    std::map<std::string_view, Tally> traits_;
    std::vector<std::uint64_t> stalls_;
    std::map<std::string, std::vector<std::uint64_t>> faults_;
};

}  // namespace fraction_soak
