#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "lp_dialect.hpp"
#include "lp_scanner.hpp"
#include "lp_sections.hpp"
#include "messages.hpp"
#include "model.hpp"

namespace exactlift::files {

/// One side of a comparison in a bound, or the number that ends a row.
struct Operand {
    Token token;
    std::optional<double> value;
    bool may_be_name;
};

/// The pieces of LP grammar that sections share: headers, names, sums and operands.
class LpCursor {
public:
    LpCursor(Text file, const Dialect& habits) : scanner(file, habits), dialect(habits) {}

    /// The header that comes next, unless the writer's habits show that the word is a name.
    [[nodiscard]] std::optional<LpHeader> header() const {
        const auto spelt = spelt_header(scanner);
        if (!spelt || !dialect.by_tool) return spelt;
        const bool indented = scanner.peek().indented;
        if (section != LpSection::general && section != LpSection::binary)
            return indented || spelt->text != scanner.rest_of_line() ? std::nullopt : spelt;
        if (!indented && !dialect.flush_lists) return spelt;
        LpScanner ahead = scanner;
        ahead.next();
        if (ahead.peek().kind == Kind::end || !starts_a_name(scanner.peek().text)) return spelt;
        if (!indented && section == LpSection::general && spelt->text == "Binaries")
            throw keyword_clash(spelt->text);
        return std::nullopt;
    }

    [[nodiscard]] bool section_ends() const {
        return scanner.peek().kind == Kind::end || (scanner.peek().starts_line && header());
    }

    static Refusal keyword_clash(Text word) {
        return {word, quote(word) + " is both a variable and a section keyword; rename it"};
    }

    [[nodiscard]] bool at_name() const {
        const Token& token = scanner.peek();
        return (dialect.spaced ? token.is_word() : token.kind == Kind::name) && !section_ends();
    }

    Index column(Text name) {
        const std::size_t count = model.columns.size();
        const Index index = model.column(name);
        if (model.columns.size() > count) note_new(name);
        return index;
    }

    /// Reads terms for as long as signs join them, and calls `use(column, coefficient, term)`
    /// for each. The column of a constant is `absent`.
    template <class Use>
    void sum(Use use) {
        if (scanner.peek().compares() || section_ends()) return;
        term(use);
        while (scanner.peek().has_sign()) term(use);
    }

    Operand operand() {
        const bool has_sign = scanner.peek().has_sign();
        const double sign = signs();
        if (!scanner.peek().is_word() && !scanner.peek().is_number())
            expected("a variable or a number", scanner.peek());
        const Token token = scanner.next_name();
        const auto value = token.is_number() ? token.value : as_number(token.text);
        if (has_sign && !value) expected("a number", token);
        const bool may_be_name = !has_sign && (!value || dialect.spaced ||
                                               (dialect.by_tool && token.kind == Kind::name));
        return {token, value ? std::optional(sign * *value) : std::nullopt, may_be_name};
    }

    LpScanner scanner;
    Dialect dialect;
    Model model;
    LpSection section = LpSection::objective;
    /// The most words that a variable's name has so far.
    std::size_t most_words = 1;

private:
    template <class Use>
    void term(Use use) {
        const Text start = scanner.peek().text;
        double value = signs();
        const bool has_coefficient = scanner.peek().is_number();
        if (has_coefficient) {
            const Token number = scanner.next();
            if (scanner.peek().text == "*" && !dialect.spaced) {
                scanner.next();
            } else if (!at_name()) {
                const Text whole = joined(start, number.text);
                if (dialect.terms == Terms::short_form && !number.has_sign())
                    return use(used_column(number.text), value, whole);
                return use(absent, value * number.value, whole);
            }
            value *= number.value;
        }
        if (!at_name()) expected("a variable or a number", scanner.peek());
        const Token name = scanner.next_name();
        if (dialect.terms == Terms::in_full && !has_coefficient && !is_plain_name(name.text))
            expected("a coefficient", name);
        use(used_column(name.text), value, joined(start, name.text));
    }

    double signs() {
        double sign = 1;
        while (scanner.peek().kind == Kind::sign) sign *= scanner.next().value;
        return sign;
    }

    Index used_column(Text name) {
        const Index index = column(name);
        model.columns[index].used = true;
        return index;
    }

    [[nodiscard]] bool starts_a_name(Text word) const {
        return model.column_names.has(word) || first_words_.has(word);
    }

    void note_new(Text name) {
        if (dialect.blanks_in_names && contains(name, " ")) {
            first_words_.insert(first_word(name));
            most_words = std::max<std::size_t>(most_words, 1 + std::ranges::count(name, ' '));
        }
        if (dialect.by_tool) return;
        check_no_lookalike(name);
        // 2,5x would be 2 times a variable named ",5x".
        const bool broken =
            name.size() > 1 && contains(",'", name.substr(0, 1)) && is_digit(name[1]);
        if (broken || spells_infinity(name) || is(name, "nan"))
            throw Refusal(name, quote(name) +
                                    " is not a variable's name or a usable number; write finite "
                                    "coefficients like 1234.5");
    }

    Names first_words_;  ///< of the names that have blanks
};

}  // namespace exactlift::files
