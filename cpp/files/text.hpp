#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string_view>

namespace exactlift::files {

/// A piece of the file, which is UTF-8 whose only white space is the blank and the newline. Nothing
/// is copied while reading, so a piece's address also tells on which line it stands.
using Text = std::string_view;

// These are objects, so that the loops which take them as arguments have them inlined.
inline constexpr auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
inline constexpr auto is_space = [](char c) { return c == ' ' || c == '\n'; };

inline char lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Whether the byte goes on with a character that an earlier byte began.
inline bool continues_character(char c) {
    return (static_cast<unsigned char>(c) & 0xC0) == 0x80;
}

/// Compares with a keyword in any letter case.
inline bool is(Text word, Text keyword) {
    return std::ranges::equal(word, keyword,
                              [](char a, char b) { return lower_case(a) == lower_case(b); });
}

inline bool is_any(Text word, std::initializer_list<Text> keywords) {
    return std::ranges::any_of(keywords, [&](Text keyword) { return is(word, keyword); });
}

inline bool contains(Text text, Text part) {
    return text.find(part) != Text::npos;
}

/// Removes the first `size` bytes, and returns them.
inline Text take(Text& text, std::size_t size) {
    const Text taken = text.substr(0, size);
    text.remove_prefix(taken.size());
    return taken;
}

template <class Predicate>
Text take_while(Text& text, Predicate belongs) {
    std::size_t size = 0;
    while (size < text.size() && belongs(text[size])) ++size;
    return take(text, size);
}

/// Empty at the end of the text.
inline Text take_word(Text& text) {
    take_while(text, is_space);
    return take_while(text, [](char c) { return !is_space(c); });
}

inline Text take_line(Text& text) {
    const Text line = take(text, text.find('\n'));
    take(text, 1);
    return line;
}

inline Text first_word(Text text) {
    return take_word(text);
}

inline Text first_line(Text text) {
    return take_line(text);
}

inline Text trimmed(Text text) {
    take_while(text, is_space);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

/// From the start of one piece to the end of a later one.
inline Text joined(Text first, Text last) {
    const char* const begin = first.data();
    return {begin, last.data() + last.size()};
}

}  // namespace exactlift::files
