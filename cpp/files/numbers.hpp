#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <system_error>

#include "text.hpp"

namespace exactlift::files {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Removes a leading + or -, and says whether it was a minus.
inline bool take_minus(Text& text) {
    return (text.starts_with('+') || text.starts_with('-')) && take(text, 1) == "-";
}

/// A number as it is written, without its sign: whole.fraction times 10^exponent.
struct Decimal {
    Text text;
    Text whole;
    Text fraction;
    std::int64_t exponent = 0;
};

inline double nearest_double(const Decimal& number) {
    const std::int64_t scale = number.exponent - std::ssize(number.fraction);
    if (scale == 0 && number.fraction.empty() && number.whole.size() <= 15) {
        std::int64_t digits = 0;
        for (const char digit : number.whole) digits = (10 * digits) + (digit - '0');
        return static_cast<double>(digits);
    }
#ifdef __cpp_lib_to_chars
    double value = 0;
    const char* const begin = number.text.data();
    const auto [end, error] = std::from_chars(begin, begin + number.text.size(), value);
    if (error == std::errc() && end == begin + number.text.size()) return value;
#endif
    // Without a decimal point, the locale has no say.
    const std::string digits = std::string(number.whole).append(number.fraction);
    return std::strtod((digits + "e" + std::to_string(scale)).c_str(), nullptr);
}

/// Removes an unsigned number from the start of the text, if there is one. `marks` holds the
/// letters that may start its exponent.
inline std::optional<double> take_number(Text& text, Text marks = "eE") {
    Text rest = text;
    Decimal number{.text = {}, .whole = take_while(rest, is_digit), .fraction = {}};
    if (rest.starts_with('.')) {
        take(rest, 1);
        number.fraction = take_while(rest, is_digit);
    }
    if (number.whole.empty() && number.fraction.empty()) return std::nullopt;
    std::size_t size = text.size() - rest.size();
    if (!rest.empty() && !is_space(rest.front()) && contains(marks, take(rest, 1))) {
        const bool negative = take_minus(rest);
        const Text digits = take_while(rest, is_digit);
        constexpr std::int64_t beyond_any_file = std::int64_t{1} << 40;
        for (const char digit : digits)
            number.exponent = std::min((10 * number.exponent) + (digit - '0'), beyond_any_file);
        if (negative) number.exponent = -number.exponent;
        if (!digits.empty()) size = text.size() - rest.size();
    }
    number.text = take(text, size);
    return nearest_double(number);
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
