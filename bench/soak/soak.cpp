// Checks cuts from random rows against exact enumeration.
//
//     soak CUTS [SEED]
//
// A row is drawn as integers over a power of ten, and the Separator sees the nearest doubles. The
// oracle keeps the integers, in 128 bits, and shares no code with the library.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "exactlift/separation/separator.hpp"
#include "soak_rows.hpp"

namespace {

using soak::Case;
using soak::Point;

/// The case in the Separator's arrays.
class Arrays {
public:
    explicit Arrays(const Case& given) {
        const auto real = [&](soak::Wide number) {
            if (number <= -soak::far || number >= soak::far) return number < 0 ? -1e30 : 1e30;
            return static_cast<double>(number) / given.denominator;
        };
        for (const soak::Integer& column : given.integers) {
            put(add_column(column.lower, column.upper, true), real(column.coefficient));
        }
        for (const soak::Real& column : given.reals) {
            put(add_column(0, column.bounded ? column.upper : 1e30, false),
                real(column.coefficient));
        }
        end_row(real(given.lower), real(given.upper));
        for (std::size_t at = 0; at < given.reals.size(); ++at) {
            if (given.reals[at].switch_column < 0) continue;
            put(static_cast<int>(given.integers.size() + at), 1);
            put(given.reals[at].switch_column, -given.reals[at].upper);
            end_row(-1e30, 0);
        }
        for (const soak::Clique& clique : given.cliques) {
            double rhs = 1;
            for (const auto& [column, negated] : clique) {
                put(column, negated ? -1 : 1);
                rhs -= negated ? 1 : 0;
            }
            end_row(-1e30, rhs);
        }
    }

    [[nodiscard]] exactlift::Model model() const {
        return {indptr_, indices_, data_, row_lower_, row_upper_, lower_, upper_, integer_};
    }

private:
    int add_column(double lower, double upper, bool integer) {
        lower_.push_back(lower);
        upper_.push_back(upper);
        integer_.push_back(integer ? 1 : 0);
        return static_cast<int>(lower_.size()) - 1;
    }
    void put(int column, double value) {
        indices_.push_back(column);
        data_.push_back(value);
    }
    void end_row(double lower, double upper) {
        indptr_.push_back(std::ssize(data_));
        row_lower_.push_back(lower);
        row_upper_.push_back(upper);
    }

    std::vector<std::int64_t> indptr_{0};
    std::vector<exactlift::Index> indices_;
    std::vector<double> data_;
    std::vector<double> row_lower_;
    std::vector<double> row_upper_;
    std::vector<double> lower_;
    std::vector<double> upper_;
    std::vector<std::uint8_t> integer_;
};

/// A mix of a feasible point and a random one, so that some entries sit at a bound.
std::vector<double> draw_point(const Case& given, const Point& feasible, soak::Dice& dice) {
    std::vector<double> x;
    for (std::size_t at = 0; at < given.integers.size(); ++at) {
        const double other = dice.small(given.integers[at].lower, given.integers[at].upper);
        x.push_back(feasible[at] + ((other - feasible[at]) * dice.small(0, 10) / 10));
    }
    for (const soak::Real& column : given.reals) x.push_back(dice.small(0, column.upper));
    return x;
}

bool holds(const exactlift::Cut& cut, const Case& given, const std::vector<Point>& points) {
    std::array<std::int64_t, soak::most_integers> dense{};
    for (std::size_t at = 0; at < cut.indices.size(); ++at) {
        const double value = cut.values[at];
        if (cut.indices[at] >= std::ssize(given.integers) || value != std::floor(value))
            return false;
        dense[cut.indices[at]] = static_cast<std::int64_t>(value);
    }
    const auto rhs = static_cast<std::int64_t>(std::floor(cut.rhs));
    return std::ranges::all_of(points, [&](const Point& point) {
        std::int64_t activity = 0;
        for (std::size_t at = 0; at < dense.size(); ++at) activity += dense[at] * point[at];
        return activity <= rhs;
    });
}

struct Tally {
    std::int64_t cuts = 0;
    std::int64_t rows = 0;
    std::int64_t invalid = 0;
    std::array<std::int64_t, soak::kind_names.size()> by_kind{};

    void count(const Case& given, bool valid) {
        ++cuts;
        for (std::size_t kind = 0; kind < by_kind.size(); ++kind)
            by_kind[kind] += given.kinds[kind] ? 1 : 0;
        if (!valid && ++invalid <= 10) std::cout << "an invalid cut in case " << rows << '\n';
    }
};

void check_case(soak::Dice& dice, Tally& tally) {
    using namespace exactlift;
    const Case given = soak::draw_case(dice);
    const std::vector<Point> points = soak::feasible_points(given);
    if (points.empty()) return;
    ++tally.rows;
    // Without a tolerance, only a sound conversion keeps a tight point.
    const SeparatorOptions options{.method = static_cast<Method>(dice.small(0, 2)),
                                   .tolerance = dice.one_in(2) ? 0 : 1e-6,
                                   .integers = !dice.one_in(4),
                                   .groups = !dice.one_in(4),
                                   .engine = dice.one_in(3) ? Engine::list : Engine::automatic};
    Separator separator(Arrays(given).model(), options);
    for (int call = 0; call < 6; ++call) {
        const Point& near = points[dice.between(0, std::ssize(points) - 1)];
        for (const Cut& cut : separator.separate(draw_point(given, near, dice))) {
            tally.count(given, holds(cut, given, points));
        }
    }
}

}  // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.empty()) throw std::invalid_argument("usage: soak CUTS [SEED]");
    const std::int64_t wanted = std::stoll(arguments[0]);
    soak::Dice dice(arguments.size() > 1 ? std::stoull(arguments[1]) : 1);
    Tally tally;
    while (tally.cuts < wanted) check_case(dice, tally);
    std::cout << tally.cuts << " cuts from " << tally.rows << " rows; " << tally.invalid
              << " invalid\n";
    for (std::size_t kind = 0; kind < tally.by_kind.size(); ++kind) {
        std::cout << "  " << soak::kind_names[kind] << ": " << tally.by_kind[kind] << '\n';
    }
    return tally.invalid == 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
}
