#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>

#include "lp_dialect.hpp"
#include "messages.hpp"
#include "numbers.hpp"
#include "text.hpp"

namespace exactlift::files {

/// Where only blanks separate tokens, +5 is one token, a `signed_number`.
enum class Kind : std::uint8_t {
    name,
    number,
    sign,
    signed_number,
    at_most,
    at_least,
    equal,
    other,
    end
};

struct Token {
    Kind kind = Kind::end;
    Text text;
    double value = 0;  ///< of a number, or +1 or -1 for a sign
    bool starts_line = false;
    bool indented = false;

    [[nodiscard]] bool is_word() const { return kind == Kind::name || kind == Kind::number; }
    [[nodiscard]] bool has_sign() const {
        return kind == Kind::sign || kind == Kind::signed_number;
    }
    [[nodiscard]] bool is_number() const {
        return kind == Kind::number || kind == Kind::signed_number;
    }
    [[nodiscard]] bool compares() const {
        return kind == Kind::at_most || kind == Kind::at_least || kind == Kind::equal;
    }
};

inline bool is_name_character(char c) {
    switch (c) {
        case ' ':
        case '\n':
        case '\\':
        case ':':
        case '+':
        case '-':
        case '*':
        case '^':
        case '<':
        case '>':
        case '=':
        case '[':
        case ']':
            return false;
        default:
            return true;
    }
}

/// Removes a name with its subscripts. Anything may stand between brackets that close on the line.
inline Text take_name(Text& text) {
    const Text start = take_while(text, [](char c) { return is_name_character(c); });
    Text last = start;
    while (text.starts_with('[')) {
        std::size_t size = 1;
        for (int depth = 1; depth > 0; ++size) {
            if (size == text.size() || text[size] == '\n') return joined(start, last);
            if (text[size] == '[') ++depth;
            if (text[size] == ']') --depth;
        }
        take(text, size);
        last = take_while(text, is_name_character);
    }
    return joined(start, last);
}

inline Kind comparison(Text text) {
    if (is_any(text, {"<=", "=<", "<"})) return Kind::at_most;
    if (is_any(text, {">=", "=>", ">"})) return Kind::at_least;
    return text == "=" || text == "==" ? Kind::equal : Kind::other;
}

/// Cuts LP text into tokens. It is cheap to copy, which is how a reader looks ahead.
class LpScanner {
public:
    LpScanner(Text text, const Dialect& dialect) : rest_(text), dialect_(dialect) { scan(true); }

    [[nodiscard]] const Token& peek() const { return token_; }

    Token next() {
        const Token taken = token_;
        scan(false);
        return taken;
    }

    /// The line from the coming token on, without a comment.
    [[nodiscard]] Text rest_of_line() const {
        const Text line = first_line(rest());
        return trimmed(line.substr(0, line.find('\\')));
    }

    /// The text from the coming token on.
    [[nodiscard]] Text rest() const { return joined(token_.text, rest_); }

    /// Goes on after a piece that starts with the coming token.
    void skip(Text piece) {
        rest_ = rest().substr(piece.size());
        scan(false);
    }

    /// The coming word, with those that belong to it where names have blanks.
    Token next_name() {
        Token name = next();
        while (dialect_.blanks_in_names && continues_name()) {
            name.text = joined(name.text, next().text);
            name.kind = Kind::name;
        }
        return name;
    }

    /// Takes the `name:` in front of a row, if there is one.
    Text label() {
        Text text = rest();
        Text name = dialect_.spaced ? take_word(text) : plain_label(text);
        if (dialect_.blanks_in_names && !token_.has_sign()) {
            for (Text line = first_line(text); !name.ends_with(':') && !line.empty();)
                name = joined(name, take_word(line));
        }
        if (!name.ends_with(':')) return {};
        skip(name);
        return trimmed(name.substr(0, name.size() - 1));
    }

private:
    [[nodiscard]] bool continues_name() const {
        if (token_.starts_line || token_.compares() || token_.kind == Kind::signed_number)
            return false;
        return token_.text != "free" || !trimmed(first_line(rest_)).empty();
    }

    static Text plain_label(Text text) {
        const Text start = text.substr(0, 0);
        take_name(text);
        take_while(text, [](char c) { return !is_space(c) && c != ':' && c != '\\'; });
        take_while(text, is_space);
        return text.starts_with(':') ? joined(start, text.substr(0, 1)) : start;
    }

    void scan(bool starts_line) {
        bool indented = false;
        while (!rest_.empty() && (is_space(rest_.front()) || rest_.front() == '\\')) {
            if (rest_.front() == '\\') {
                if (dialect_.spaced && (indented || !starts_line))
                    throw Refusal(rest_, quote(first_line(rest_)) + " is a name or a comment");
                take(rest_, rest_.find('\n'));
                continue;
            }
            indented = take(rest_, 1) == " ";
            starts_line = starts_line || !indented;
        }
        if (rest_.empty()) {
            token_ = {.kind = Kind::end, .text = rest_, .starts_line = true};
            return;
        }
        token_ = dialect_.spaced ? spaced_token() : plain_token();
        token_.starts_line = starts_line;
        token_.indented = indented;
    }

    Token sign() {
        const Text text = take(rest_, 1);
        return {Kind::sign, text, text == "-" ? -1.0 : 1.0};
    }

    Token spaced_token() {
        Text after = rest_;
        const Text word = take_word(after);
        const bool has_sign = word.front() == '+' || word.front() == '-';
        if (has_sign && word.size() == 1) return sign();
        rest_ = after;
        if (has_sign) {
            const auto value = as_number(word);
            return value ? Token{Kind::signed_number, word, *value} : Token{Kind::name, word};
        }
        Text digits = word;
        if (const auto value = take_number(digits); value && digits.empty())
            return {Kind::number, word, *value};
        const Kind kind = word.size() <= 2 ? comparison(word) : Kind::other;
        if (kind != Kind::other) return {kind, word};
        return {word == "[" || word == "->" ? Kind::other : Kind::name, word};
    }

    Token plain_token() {
        const Text start = rest_;
        const char first = start.front();
        if (start.starts_with("->")) return {Kind::other, take(rest_, 2)};
        if (first == '+' || first == '-') return sign();
        if (const auto value = take_number(rest_))
            return {Kind::number, start.substr(0, start.size() - rest_.size()), *value};
        if (is_name_character(first) && first != '/') return {Kind::name, take_name(rest_)};
        const Text text = take_while(rest_, [](char c) { return c >= '<' && c <= '>'; });
        if (text.empty()) return {Kind::other, take(rest_, 1)};
        return {comparison(text), text};
    }

    Text rest_;  ///< what follows the coming token
    Dialect dialect_;
    Token token_;
};

/// Whether the format itself, and not just some tool, allows the name.
inline bool is_plain_name(Text name) {
    const Token token = LpScanner(name, {}).peek();
    return token.kind == Kind::name && token.text == name;
}

/// Refuses a minus or a comparison as a word processor sets it, outside a subscript.
inline void check_no_lookalike(Text word) {
    word = word.substr(0, word.find('['));
    // The minus sign, two dashes, at most, at least and times, in UTF-8.
    for (const Text sign : {"\xE2\x88\x92", "\xE2\x80\x93", "\xE2\x80\x94", "\xE2\x89\xA4",
                            "\xE2\x89\xA5", "\xC3\x97"})
        if (contains(word, sign))
            throw Refusal(word, quote(sign) +
                                    " would be taken for part of a name; type -, <=, >= or * in "
                                    "ASCII");
}

/// Refuses the token, by the name of the feature that it starts if there is one.
[[noreturn]] inline void expected(const std::string& what, const Token& token) {
    const Text text = token.text;
    if (text == "[" || text == "^" || text == "*") throw unsupported(text, "quadratic terms");
    if (text == "->") throw unsupported(text, "indicator constraints");
    check_no_lookalike(text);
    throw Refusal(text, "expected " + what + ", found " +
                            (token.kind == Kind::end ? "the end of the file" : quote(text)));
}

}  // namespace exactlift::files
