#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "messages.hpp"
#include "names.hpp"
#include "numbers.hpp"
#include "text.hpp"

namespace exactlift::files {

/// The names and numbers on one data line of an MPS file.
using Fields = std::vector<Text>;

/// How a line falls into fields. The three differ only where a name has a blank in it.
enum class Layout : std::uint8_t {
    free,   ///< blanks separate the fields
    fixed,  ///< the fields have set positions
    loose,  ///< as free, but a run of words that is a known name is one field
};

inline std::optional<double> mps_number(Text word) {
    return as_number(word, "eEdD");
}

inline void split_free(Text line, Fields& fields) {
    fields.clear();
    for (Text word = take_word(line); !word.empty(); word = take_word(line)) fields.push_back(word);
}

/// False if there is text between the fields.
inline bool split_fixed(Text line, Fields& fields) {
    const auto take_characters = [&](int count) {
        const Text start = line;
        for (; count > 0; --count) {
            take(line, 1);
            take_while(line, continues_character);
        }
        return trimmed(start.substr(0, start.size() - line.size()));
    };
    constexpr std::array<std::pair<int, int>, 6> gaps_and_widths{
        {{1, 2}, {1, 8}, {2, 8}, {2, 12}, {3, 8}, {2, 12}}};
    fields.clear();
    for (const auto& [gap, width] : gaps_and_widths) {
        if (!take_characters(gap).empty()) return false;
        if (const Text field = take_characters(width); !field.empty()) fields.push_back(field);
    }
    return trimmed(line).empty();
}

/// Makes one field of those from `first` up to, but without, `end`.
inline void merge(Fields& fields, std::size_t first, std::size_t end) {
    if (first + 1 >= end) return;
    fields[first] = joined(fields[first], fields[end - 1]);
    fields.erase(fields.begin() + static_cast<std::ptrdiff_t>(first + 1),
                 fields.begin() + static_cast<std::ptrdiff_t>(end));
}

/// The loose layout of a name followed by one or two pairs of a row and a number. Works from the
/// right, where the number is sure and the longest known row before it is taken.
inline void merge_pairs(Fields& fields, const Names& rows) {
    constexpr std::size_t most_words = 64;
    std::size_t end = fields.size();
    for (int pair = 0; pair < 2 && end >= 3 && mps_number(fields[end - 1]); ++pair) {
        std::size_t first = end > most_words ? end - most_words : 1;
        while (first + 1 < end && !rows.has(joined(fields[first], fields[end - 2]))) ++first;
        if (first + 1 == end) break;
        merge(fields, first, end - 1);
        end = first;
    }
    if (end < fields.size()) merge(fields, 0, end);
}

inline bool bound_takes_value(Text kind) {
    return is_any(kind, {"UP", "LO", "FX", "LI", "UI"});
}

/// The loose layout of a bound: its kind, a set, a column and perhaps a number.
inline void merge_bound(Fields& fields, const Names& columns) {
    if (fields.size() < 4) return;
    const bool has_value =
        bound_takes_value(fields[0]) ||
        (mps_number(fields.back()) && !columns.has(joined(fields[2], fields.back())));
    merge(fields, 2, fields.size() - (has_value ? 1 : 0));
}

/// Drops a comment that starts with $, or with * and a letter. False if there is none.
inline bool drop_comment(Text line, Fields& fields) {
    for (std::size_t at = line.starts_with('$') ? 0 : 1; at < fields.size(); ++at) {
        Text words = joined(fields[at], fields.back()).substr(1);
        if (words.starts_with(' ')) take(words, 1);
        const char next = words.empty() ? ' ' : lower_case(words.front());
        if (fields[at].starts_with('$') ||
            (fields[at].starts_with('*') && next >= 'a' && next <= 'z')) {
            fields.resize(at);
            return true;
        }
    }
    return false;
}

inline Refusal misshapen(Text line, const Fields& fields, Text section, Text expected) {
    if (is(section, "BOUNDS") && is_any(first_word(line), {"SC", "SI"})) {
        const std::string kind = is(first_word(line), "SC") ? "continuous" : "integer";
        return unsupported(line, "semi-" + kind + " variables (" + quote(line) + ")");
    }
    if (std::ranges::any_of(fields, [](Text field) { return is(field, "'SOSORG'"); }))
        return unsupported(line, "SOS constraints");
    if (trimmed(line) == first_word(line) && !line.starts_with(' '))
        return {line, quote(line) + " is not a known MPS section"};
    return {line, quote(line) + " is not a " + std::string(section) + " line: expected " +
                      std::string(expected)};
}

}  // namespace exactlift::files
