#pragma once

#include <cstddef>
#include <string>

#include "messages.hpp"
#include "model.hpp"
#include "mps_fields.hpp"
#include "text.hpp"

namespace exactlift::files {

/// The RHS, RANGES and BOUNDS sections may each name a set on every line. It must be one set.
class OneSet {
public:
    void check(Text name) {
        if (name_.empty()) name_ = name;
        if (name != name_)
            throw Refusal(name, "the section holds several sets (" + quote(name_) + ", " +
                                    quote(name) +
                                    "), which some solvers merge and others choose from; keep one, "
                                    "or give them one name");
    }

private:
    Text name_;
};

/// Reads the lines of the BOUNDS section into a model that has its COLUMNS.
class MpsBounds {
public:
    explicit MpsBounds(Model& model) : model_(model) {}

    /// False, with nothing changed, if the fields are not a bound.
    bool read(Text line, const Fields& fields) {
        const Text kind = fields[0];
        const bool valued = bound_takes_value(kind);
        if (!valued && !is_any(kind, {"FR", "MI", "PL", "BV"})) return false;
        if (fields.size() < (valued ? 3U : 2U) || fields.size() > 4) return false;
        // "BV x 1" is a column and a needless value, unless there is a column named 1.
        const bool has_value = valued || fields.size() == 4 ||
                               (fields.size() == 3 && is_any(fields[2], {"0", "1", "1.0"}) &&
                                !model_.column_names.has(fields[2]));
        const auto value = has_value ? mps_number(fields.back()) : 0.0;
        if (!value) return false;
        const std::size_t name_at = fields.size() - (has_value ? 2 : 1);
        if (name_at == 2) set_.check(fields[1]);
        apply(line, kind, model_.columns[model_.column(fields[name_at])], *value);
        return true;
    }

    /// Gives the columns the bounds that the file leaves unsaid.
    void finish() {
        for (std::size_t index = 0; index < model_.columns.size(); ++index) {
            Column& column = model_.columns[index];
            const Text name = model_.column_names.all()[index];
            if (column.upper < 0 && !column.has_lower)
                throw Refusal(name, "column " + quote(name) +
                                        " has a negative upper bound and no lower bound, which "
                                        "some solvers take as 0 and others as -infinity; add an MI "
                                        "or LO bound");
            if (column.integer && !column.has_lower && !column.has_upper) column.upper = 1;
        }
    }

private:
    /// BV is a type and not a pair of bounds, because Gurobi writes it after the FX line of a
    /// fixed binary column.
    static void apply(Text line, Text kind, Column& column, double value) {
        if (is_any(kind, {"BV", "LI", "UI"})) column.integer = true;
        if (is(kind, "BV")) column.binary = true;
        const auto state = [&](bool& stated, bool undoes_binary, const std::string& side) {
            if (stated || (column.binary && undoes_binary))
                throw Refusal(line, quote(line) + " is a duplicate " + side +
                                        " bound, and solvers differ on which counts; keep one");
            stated = true;
        };
        if (is_any(kind, {"UP", "UI", "FX", "PL", "FR"})) {
            column.upper = bound_takes_value(kind) ? as_upper_limit(value, line) : infinity;
            state(column.has_upper, column.upper > 1, "upper");
        }
        if (is_any(kind, {"LO", "LI", "FX", "MI", "FR"})) {
            column.lower = bound_takes_value(kind) ? as_lower_limit(value, line) : -infinity;
            state(column.has_lower, column.lower < 0, "lower");
        }
    }

    Model& model_;
    OneSet set_;
};

}  // namespace exactlift::files
