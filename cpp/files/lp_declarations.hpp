#pragma once

#include <cstddef>
#include <string>

#include "lp_cursor.hpp"
#include "lp_rows.hpp"
#include "lp_scanner.hpp"
#include "messages.hpp"
#include "model.hpp"

namespace exactlift::files {

inline void set_bound(LpCursor& in, const Operand& name, Kind kind, const Operand& side) {
    if (!name.may_be_name) expected("a variable", name.token);
    if (!side.value) expected("a number", side.token);
    Column& column = in.model.columns[in.column(name.token.text)];
    limit(column, kind, *side.value, side.token.text);
    if (kind == Kind::at_most && !column.has_lower && in.dialect.upper_alone_is_free) {
        column.lower = -infinity;
        in.model.remarks.add(
            "an upper bound alone is taken to mean no lower bound, as OR-Tools means it",
            name.token.text);
    }
    column.has_lower = column.has_lower || kind != Kind::at_most;
    column.has_upper = column.has_upper || kind != Kind::at_least;
}

inline void set_free(LpCursor& in, const Operand& name) {
    if (!name.may_be_name) expected("a variable", name.token);
    Column& column = in.model.columns[in.column(name.token.text)];
    column.lower = -infinity;
    column.has_lower = true;
    if (column.upper == infinity || in.dialect.free_keeps_upper) return;
    in.model.remarks.add("'free' removes the upper bound given earlier", name.token.text);
    column.upper = infinity;
}

/// Whether the variable is on the left. A tool may write one that is named like a number.
inline bool names_left(const LpCursor& in, const Operand& left, Kind kind, const Operand& right) {
    if (!left.value || !right.may_be_name) return true;
    if (!right.value || !left.may_be_name) return false;
    if (kind != Kind::at_most || left.token.text == right.token.text) return true;
    const bool known = in.model.column_names.has(left.token.text);
    if (known != in.model.column_names.has(right.token.text)) return known;
    const Text both = joined(left.token.text, right.token.text);
    throw Refusal(both, "either side of " + quote(both) +
                            " may be the variable; rename variables that look like numbers, or "
                            "use MPS");
}

/// One of: x free; x <= 1; 0 <= x; 0 <= x <= 1; and the same with >= or =.
inline void read_bound(LpCursor& in) {
    const Operand first = in.operand();
    const Token middle = in.scanner.next();
    if (is(middle.text, "free")) {
        set_free(in, first);
    } else {
        if (!middle.compares()) expected("'free' or a comparison", middle);
        const Operand second = in.operand();
        if (in.scanner.peek().compares()) {
            if (in.scanner.next().kind != middle.kind || middle.kind == Kind::equal)
                throw Refusal(middle.text, "a two-sided bound needs <= twice or >= twice");
            set_bound(in, second, mirrored(middle.kind), first);
            set_bound(in, second, middle.kind, in.operand());
        } else if (names_left(in, first, middle.kind, second)) {
            set_bound(in, first, middle.kind, second);
        } else {
            set_bound(in, second, mirrored(middle.kind), first);
        }
    }
    if (!in.scanner.peek().starts_line) expected("a new line after a bound", in.scanner.peek());
}

/// The next name in a list. Where names have blanks, it is the run of words that is a known name.
inline Text take_listed_name(LpCursor& in) {
    if (!in.at_name()) expected("a variable", in.scanner.peek());
    const Text first = in.scanner.peek().text;
    Text name;
    LpScanner ahead = in.scanner;
    for (std::size_t words = 0; in.most_words > 1 && words < in.most_words; ++words) {
        const Text run = joined(first, ahead.next().text);
        if (in.model.column_names.has(run)) {
            if (!name.empty())
                throw Refusal(run, quote(name) + " and " + quote(run) +
                                       " are both variables; rename them without blanks");
            name = run;
        }
        if (ahead.peek().starts_line) break;
    }
    if (name.empty()) name = first;
    in.scanner.skip(name);
    return name;
}

/// One name of the General, Binary or Semi-continuous section.
inline void read_type(LpCursor& in) {
    const Text name = take_listed_name(in);
    Column& column = in.model.columns[in.column(name)];
    if (in.section == LpSection::semi) {
        const std::string kind = column.integer ? "semi-integer" : "semi-continuous";
        throw unsupported(name, kind + " variables (" + quote(name) + ")");
    }
    column.integer = true;
    column.binary = column.binary || in.section == LpSection::binary;
}

}  // namespace exactlift::files
