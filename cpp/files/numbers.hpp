#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>

#include "text.hpp"

namespace exactlift::files {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Removes a leading + or -, and says whether it was a minus.
inline bool take_minus(Text& text) {
    return (text.starts_with('+') || text.starts_with('-')) && take(text, 1) == "-";
}

/// The double nearest to whole.fraction times 10^exponent.
inline double nearest_double(Text whole, Text fraction, std::int64_t exponent) {
    exponent -= static_cast<std::int64_t>(fraction.size());
    // Up to 15 digits and 10^22 are exact as doubles, so one operation rounds once, and rightly.
    if (whole.size() + fraction.size() <= 15 && std::abs(exponent) <= 22) {
        std::int64_t digits = 0;
        for (const Text part : {whole, fraction})
            for (const char digit : part) digits = (10 * digits) + (digit - '0');
        double power = 1;
        for (auto left = std::abs(exponent); left > 0; --left) power *= 10;
        const auto value = static_cast<double>(digits);
        return exponent < 0 ? value / power : value * power;
    }
    // Without a decimal point, the locale has no say.
    const std::string plain = std::string(whole).append(fraction) + "e" + std::to_string(exponent);
    return std::strtod(plain.c_str(), nullptr);
}

/// Removes an unsigned number from the start of the text, if there is one. `marks` holds the
/// letters that may start its exponent.
inline std::optional<double> take_number(Text& text, Text marks = "eE") {
    Text rest = text;
    const Text whole = take_while(rest, is_digit);
    Text fraction;
    if (rest.starts_with('.')) {
        take(rest, 1);
        fraction = take_while(rest, is_digit);
    }
    if (whole.empty() && fraction.empty()) return std::nullopt;
    text = rest;
    std::int64_t exponent = 0;
    if (!rest.empty() && contains(marks, take(rest, 1))) {
        const bool negative = take_minus(rest);
        const Text digits = take_while(rest, is_digit);
        constexpr std::int64_t beyond_any_file = std::int64_t{1} << 40;
        for (const char digit : digits)
            exponent = std::min((10 * exponent) + (digit - '0'), beyond_any_file);
        if (negative) exponent = -exponent;
        if (!digits.empty()) text = rest;
    }
    return nearest_double(whole, fraction, exponent);
}

inline bool spells_infinity(Text word) {
    return is_any(word, {"inf", "infinity"});
}

/// The value of a word that is a number, or infinity, from its first byte to its last.
inline std::optional<double> as_number(Text word, Text marks = "eE") {
    const double sign = take_minus(word) ? -1 : 1;
    if (const auto value = take_number(word, marks))
        return word.empty() ? std::optional(sign * *value) : std::nullopt;
    return spells_infinity(word) ? std::optional(sign * infinity) : std::nullopt;
}

}  // namespace exactlift::files
