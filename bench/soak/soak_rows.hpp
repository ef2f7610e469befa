#pragma once

// The soak run's random rows, and their feasible points in exact arithmetic.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string_view>
#include <utility>
#include <vector>

namespace soak {

__extension__ using Wide = __int128;

inline constexpr Wide far = Wide{1} << 100;  // stands for infinity
inline constexpr std::size_t most_integers = 9;
using Point = std::array<int, most_integers>;

class Dice {
public:
    explicit Dice(std::uint64_t seed) : bits_(seed) {}
    std::int64_t between(std::int64_t low, std::int64_t high) {
        return low +
               static_cast<std::int64_t>(bits_() % static_cast<std::uint64_t>(high - low + 1));
    }
    int small(int low, int high) { return static_cast<int>(between(low, high)); }
    bool one_in(int count) { return small(1, count) == 1; }

private:
    std::mt19937_64 bits_;
};

struct Integer {
    Wide coefficient = 0;
    int lower = 0;
    int upper = 1;
};

/// A continuous column y >= 0, with y <= upper if it is bounded, and y <= upper * x if it has a
/// binary column x as its switch.
struct Real {
    Wide coefficient = 0;
    int upper = 0;
    bool bounded = true;
    int switch_column = -1;
};

/// At most one of these literals is true: a binary column, and whether it is negated.
using Clique = std::vector<std::pair<int, bool>>;

enum Kind : std::uint8_t { decimal, huge, negative, ranged, mixed, general, grouped, tight };
inline constexpr std::array<std::string_view, 8> kind_names{
    "decimal",          "huge",   "signed", "ranged or equality", "mixed",
    "general integers", "groups", "tight"};

/// lower <= coefficients . x <= upper, all over the denominator.
struct Case {
    std::array<bool, kind_names.size()> kinds{};
    std::vector<Integer> integers;
    std::vector<Real> reals;
    std::vector<Clique> cliques;
    Wide lower = -far;
    Wide upper = far;
    double denominator = 1;
};

inline void draw_cliques(Case& drawn, const std::vector<int>& binaries, Dice& dice) {
    for (int count = dice.small(1, 3); count > 0; --count) {
        Clique& clique = drawn.cliques.emplace_back();
        for (const int column : binaries) {
            if (dice.one_in(3)) clique.emplace_back(column, dice.one_in(5));
        }
    }
}

/// Every number keeps to 53 bits and a shift, so that it is a double, or a decimal's nearest one.
class Scale {
public:
    Scale(const Case& drawn, Dice& dice)
        : base_(std::int64_t{1} << (drawn.kinds[huge] ? dice.small(24, 42) : dice.small(0, 6))),
          shift_(Wide{1} << (drawn.kinds[huge] && !drawn.kinds[decimal] ? dice.small(0, 16) : 0)),
          near_ties_(dice.one_in(2)),
          signed_(drawn.kinds[negative]) {}

    Wide coefficient(Dice& dice) const {
        const Wide size = near_ties_ ? (base_ * dice.small(1, 12)) + dice.small(-1, 1)
                                     : dice.between(0, 12 * base_);
        return shift_ * (signed_ && dice.one_in(3) ? -size : size);
    }
    Wide slack(Dice& dice) const { return shift_ * dice.between(0, 4 * base_); }

private:
    std::int64_t base_;
    Wide shift_;
    bool near_ties_;
    bool signed_;
};

/// Returns the row's activity at a random point.
inline Wide draw_columns(Case& drawn, const Scale& scale, Dice& dice) {
    std::vector<int> binaries;
    Wide activity = 0;
    const int size = dice.small(2, drawn.kinds[general] ? 6 : most_integers);
    for (int column = 0; column < size; ++column) {
        Integer& integer = drawn.integers.emplace_back(Integer{scale.coefficient(dice)});
        if (drawn.kinds[general] && dice.one_in(2)) {
            integer.lower = dice.small(-2, 1);
            integer.upper = integer.lower + dice.small(0, 4);
        }
        if (integer.lower == 0 && integer.upper == 1) binaries.push_back(column);
        activity += integer.coefficient * dice.small(integer.lower, integer.upper);
    }
    for (int count = drawn.kinds[mixed] ? dice.small(1, 2) : 0; count > 0; --count) {
        Real& real = drawn.reals.emplace_back(
            Real{scale.coefficient(dice), dice.small(1, 3), !dice.one_in(4)});
        if (dice.one_in(2)) real.coefficient *= -1;
        if (!binaries.empty() && dice.one_in(2))
            real.switch_column = binaries[dice.between(0, std::ssize(binaries) - 1)];
        activity += real.coefficient * real.upper * dice.small(0, 1);
    }
    if (drawn.kinds[grouped]) draw_cliques(drawn, binaries, dice);
    return activity;
}

inline Case draw_case(Dice& dice) {
    Case drawn;
    for (bool& kind : drawn.kinds) kind = dice.one_in(3);
    for (int digits = drawn.kinds[decimal] ? dice.small(1, 12) : 0; digits > 0; --digits)
        drawn.denominator *= 10;
    const Scale scale(drawn, dice);
    const Wide activity = draw_columns(drawn, scale, dice);
    const auto slack = [&] { return drawn.kinds[tight] ? 0 : scale.slack(dice); };
    const bool below = dice.one_in(3);
    if (drawn.kinds[ranged] || below) drawn.lower = activity - slack();
    if (drawn.kinds[ranged] || !below) drawn.upper = activity + slack();
    return drawn;
}

/// Whether some values of the continuous columns complete the point.
inline bool is_feasible(const Case& given, const Point& point) {
    for (const Clique& clique : given.cliques) {
        const auto is_true = [&](auto literal) {
            return (point[literal.first] == 0) == literal.second;
        };
        if (std::ranges::count_if(clique, is_true) > 1) return false;
    }
    Wide least = 0;
    for (std::size_t at = 0; at < given.integers.size(); ++at)
        least += given.integers[at].coefficient * point[at];
    Wide most = least;
    for (const Real& real : given.reals) {
        const bool switched = real.switch_column >= 0;
        Wide reach = real.coefficient * real.upper * (switched ? point[real.switch_column] : 1);
        if (!real.bounded && !switched && reach != 0) reach = reach < 0 ? -far / 4 : far / 4;
        (reach < 0 ? least : most) += reach;
    }
    return least <= given.upper && most >= given.lower;
}

inline std::vector<Point> feasible_points(const Case& given) {
    std::vector<Point> points(1);
    for (std::size_t column = 0; column < given.integers.size(); ++column) {
        for (std::size_t at = points.size(); at-- > 0;) {
            points[at][column] = given.integers[column].lower;
            for (Point point = points[at]; ++point[column] <= given.integers[column].upper;) {
                points.push_back(point);
            }
        }
    }
    std::erase_if(points, [&](const Point& point) { return !is_feasible(given, point); });
    return points;
}

}  // namespace soak
