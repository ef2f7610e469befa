#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "lp_cursor.hpp"
#include "lp_scanner.hpp"
#include "messages.hpp"
#include "model.hpp"

namespace exactlift::files {

/// The comparison as seen from its other side.
inline Kind mirrored(Kind kind) {
    if (kind == Kind::equal) return kind;
    return kind == Kind::at_most ? Kind::at_least : Kind::at_most;
}

/// Applies "compares with `value`" to a row or a column.
template <class Limited>
void limit(Limited& target, Kind kind, double value, Text where) {
    if (kind != Kind::at_most) target.lower = as_lower_limit(value, where);
    if (kind != Kind::at_least) target.upper = as_upper_limit(value, where);
}

inline void read_objective(LpCursor& in) {
    if (!in.section_ends()) in.model.objective_name = in.scanner.label();
    in.sum([&](Index column, double value, Text term) {
        column == absent ? in.model.add_constant(value, term)
                         : in.model.add_cost(column, value, term);
    });
    if (!in.section_ends()) expected("+ or - between terms", in.scanner.peek());
}

/// Takes the `6 <=` of a two-sided row, and returns that comparison; else Kind::other.
inline Kind read_left_side(LpCursor& in, Row& row) {
    LpScanner ahead = in.scanner;
    const Text start = ahead.peek().text;
    double sign = 1;
    while (ahead.peek().kind == Kind::sign) sign *= ahead.next().value;
    const Text number = ahead.next().text;
    if (!ahead.peek().compares()) return Kind::other;
    const auto value = as_number(number);
    const Kind kind = ahead.next().kind;
    // A row without variables, such as 0 >= -1, ends after one more number.
    LpScanner further_ahead = ahead;
    while (further_ahead.peek().kind == Kind::sign) further_ahead.next();
    if (!value || (as_number(further_ahead.next().text) && further_ahead.peek().starts_line))
        return Kind::other;
    limit(row, mirrored(kind), sign * *value, joined(start, number));
    in.scanner = ahead;
    return kind;
}

/// Adds the terms to the model's entries, as the next row.
inline void read_terms(LpCursor& in) {
    std::vector<Entry>& entries = in.model.entries;
    const auto row = static_cast<Index>(in.model.rows.size());
    const auto first = static_cast<Index>(entries.size());
    in.sum([&](Index column, double value, Text term) {
        if (column == absent) {
            if (value == 0) return;
            throw Refusal(term, "the constant " + quote(term) +
                                    " stands among the variables, where solvers read it in "
                                    "different ways; move it to the right-hand side");
        }
        // Earlier rows were sorted and thinned, so the place counts only if it still matches.
        Index& place = in.model.columns[column].last_entry;
        if (place >= first && place < std::ssize(entries) && entries[place].column == column) {
            in.model.remarks.add("a variable that a constraint names twice is summed", term);
        } else {
            place = static_cast<Index>(entries.size());
            entries.push_back({row, column, 0});
        }
        entries[place].value += value;
        check_coefficient(entries[place].value, term);
    });
    const auto is_zero = [](const Entry& entry) { return entry.value == 0; };
    entries.erase(std::remove_if(entries.begin() + first, entries.end(), is_zero), entries.end());
    std::ranges::sort(entries.begin() + first, entries.end(), {}, &Entry::column);
}

inline void read_row(LpCursor& in) {
    Row row{in.scanner.label()};
    if (is_any(in.scanner.rest().substr(0, 4), {"S1::", "S2::"}))
        throw unsupported(in.scanner.peek().text, "SOS constraints");
    const Kind left = read_left_side(in, row);
    const Text first_term = in.scanner.peek().text;
    const std::size_t entries = in.model.entries.size();
    read_terms(in);
    if (left != Kind::other && row.name.empty() && in.model.entries.size() == entries + 1 &&
        in.model.column_names.has(first_term))
        throw Refusal(first_term,
                      "this looks like a bound outside the Bounds section; if it is a two-sided "
                      "constraint, give it a name");
    if (!in.scanner.peek().compares())
        expected(left == Kind::other ? "+, - or a comparison"
                                     : "the second comparison of a two-sided constraint",
                 in.scanner.peek());
    const Token compare = in.scanner.next();
    if (left != Kind::other && (left != compare.kind || left == Kind::equal))
        throw Refusal(compare.text, "a two-sided constraint needs <= twice or >= twice");
    const Operand side = in.operand();
    if (!side.value) expected("a number (variables go left of the comparison)", side.token);
    limit(row, compare.kind, *side.value, joined(compare.text, side.token.text));
    if (!in.scanner.peek().starts_line)
        expected("a new line (variables go left of the comparison)", in.scanner.peek());
    if (row.lower > row.upper)
        in.model.remarks.add("a lower side above the upper one makes the model infeasible",
                             joined(compare.text, side.token.text));
    in.model.rows.push_back(row);
}

}  // namespace exactlift::files
