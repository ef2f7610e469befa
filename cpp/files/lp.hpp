#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "lp_cursor.hpp"
#include "lp_declarations.hpp"
#include "lp_dialect.hpp"
#include "lp_rows.hpp"
#include "lp_sections.hpp"
#include "messages.hpp"
#include "model.hpp"

namespace exactlift::files {

/// Reads one row, bound or name of the current section.
inline void read_statement(LpCursor& in) {
    const Token& token = in.scanner.peek();
    if (token.starts_line && !token.indented && is_any(token.text, {"int", "ints"}) &&
        token.text == in.scanner.rest_of_line() && !in.model.column_names.has(token.text))
        throw Refusal(token.text, quote(token.text) +
                                      " would be taken for a variable; the section is called "
                                      "General");
    switch (in.section) {
        case LpSection::objective:
            return read_objective(in);
        case LpSection::constraints:
            return read_row(in);
        case LpSection::bounds:
            return read_bound(in);
        case LpSection::sos:
            throw unsupported(token.text, "SOS constraints");
        case LpSection::end:
            expected("nothing after End", token);
        default:
            return read_type(in);
    }
}

inline Model read_sections(Text file, const Dialect& dialect) {
    LpCursor in(file, dialect);
    std::vector<Text> headers;
    bool has_objective = false;
    while (in.scanner.peek().kind != Kind::end) {
        const auto header = in.header();
        if (!header || in.section == LpSection::end) {
            if (headers.empty()) expected("Minimize or Maximize", in.scanner.peek());
            read_statement(in);
            continue;
        }
        if (header->section == LpSection::unsupported)
            throw unsupported(header->text, std::string(header->feature));
        if (header->section == LpSection::objective) {
            if (std::exchange(has_objective, true))
                throw Refusal(header->text, "a second objective; a file holds one");
            in.model.maximise = maximises(header->text).value_or(false);
        }
        headers.push_back(header->text);
        in.section = header->section;
        in.scanner.skip(header->text);
    }
    if (in.section != LpSection::end) expected("End", in.scanner.peek());
    for (const Text header : headers)
        if (!dialect.by_tool && in.model.column_names.has(header))
            throw LpCursor::keyword_clash(header);
    return std::move(in.model);
}

/// Whether the name, had a person typed it, would be an expression in the model's variables.
inline bool is_expression(Text name, const Model& model) {
    for (LpScanner pieces(name, {}); pieces.peek().kind != Kind::end;) {
        const Token piece = pieces.next();
        if (piece.kind == Kind::name && !model.column_names.has(piece.text)) return false;
    }
    return true;
}

/// Reads with only blanks between tokens. A name that the format forbids could be a person's
/// expression. Two things speak against that: a tool wrote the file, and the name also has a bound
/// or a type. With both it is read, with one it earns a remark, and with neither it is refused.
inline Model read_spaced(Text file, const Dialect& dialect) {
    Model model = read_sections(file, dialect);
    for (std::size_t index = 0; index < model.columns.size(); ++index) {
        const Column& column = model.columns[index];
        const bool declared = column.declared() && column.used;
        if (declared && dialect.by_tool) continue;
        const Text name = model.column_names.all()[index];
        if (is_plain_name(name)) continue;
        if (!declared && (!dialect.by_tool || is_expression(name, model)))
            throw Refusal(name, quote(name) + " may be one name or an expression");
        model.remarks.add("names that other programs take for expressions are read whole", name);
    }
    return model;
}

/// A tool's file may have been edited, or have lost its opening comment, so each way of reading
/// falls back on the other.
inline Model read_any_dialect(Text file) {
    const Dialect dialect = dialect_of(file);
    try {
        return dialect.spaced ? read_spaced(file, dialect) : read_sections(file, dialect);
    } catch (const Refusal& first) {
        try {
            if (!dialect.by_tool) return read_spaced(file, {.spaced = true});
            Model model = read_sections(file, dialect.edited());
            model.remarks.add(first,
                              "; the file seems edited, so names end at operators, as in 3x+y");
            return model;
        } catch (const Refusal& second) {
            throw further(first, second);
        }
    }
}

inline Model read_lp(Text file) {
    check_whole_lp(file);
    Model model = read_any_dialect(file);
    model.finish();
    return model;
}

}  // namespace exactlift::files
