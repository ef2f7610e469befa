#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "messages.hpp"
#include "model.hpp"
#include "mps_bounds.hpp"
#include "mps_fields.hpp"
#include "mps_objective.hpp"
#include "mps_sections.hpp"

namespace exactlift::files {

/// Reads the data sections of an MPS file in one layout. Each `read_` method takes the fields of
/// a line, and returns false, with nothing changed, if they do not have its section's shape.
class MpsReader {
public:
    MpsReader(const MpsSections& sections, Layout layout) : sections_(sections), layout_(layout) {}

    Model read() && {
        const std::string pairs = ", then one or two pairs of a row and a number (like 1234.5)";
        objective_wanted_ = mps_setting(sections_.body("OBJNAME"));
        each_line("ROWS", "N, L, G or E and a name", [&](Text) { return read_row(); });
        if (sections_.has("OBJNAME") && objective_ == absent)
            throw Refusal(sections_.body("OBJNAME"),
                          "OBJNAME " + quote(objective_wanted_) + " is not an N row");
        each_line("COLUMNS", "a column" + pairs, [&](Text line) { return read_column(line); });
        for (const Text section : {"RHS", "RANGES"}) {
            OneSet set;
            each_line(section, "a set name" + pairs,
                      [&](Text line) { return read_sides(line, set, section == "RANGES"); });
        }
        MpsBounds bounds(model_);
        each_line("BOUNDS",
                  "UP, LO, FX, LI, UI, FR, MI, PL or BV, a set name, a column and a number (like "
                  "1234.5)",
                  [&](Text line) { return bounds.read(line, fields_); });
        bounds.finish();
        return std::move(model_);
    }

private:
    /// A line of the ROWS section, and what later sections say of it.
    struct Declared {
        char kind;
        Index row;  ///< in the model; absent for an N row
        Index last_column = absent;
        double rhs = 0;
        bool has_rhs = false;
        bool has_range = false;
    };

    template <class Read>
    void each_line(Text section, Text expected, Read read_fields) {
        Text body = sections_.body(section);
        for (Text line; !(line = take_mps_line(body)).empty();) {
            split(section, line);
            // Names may start with $ or *, so a comment is looked for only where a line is no data.
            if (read_fields(line)) continue;
            if (drop_comment(line, fields_) && (fields_.empty() || read_fields(line))) continue;
            throw misshapen(line, fields_, section, expected);
        }
    }

    void split(Text section, Text line) {
        split_free(line, fields_);
        if (layout_ == Layout::free || is_marker()) return;
        if (layout_ == Layout::fixed) {
            if (!split_fixed(line, fields_))
                throw Refusal(Text(), quote(line) + " does not fit the fields of fixed MPS");
        } else if (section == "ROWS") {
            merge(fields_, 1, fields_.size());
        } else if (section == "BOUNDS") {
            merge_bound(fields_, model_.column_names);
        } else {
            merge_pairs(fields_, row_names_);
        }
    }

    [[nodiscard]] bool is_marker() const {
        return fields_.size() == 3 && is(fields_[1], "'MARKER'") &&
               is_any(fields_[2], {"'INTORG'", "'INTEND'"});
    }

    bool read_row() {
        if (fields_.size() != 2 || !is_any(fields_[0], {"N", "L", "G", "E"})) return false;
        const Text name = fields_[1];
        const char kind = lower_case(fields_[0][0]);
        const auto [index, is_new] = row_names_.insert(name);
        if (!is_new)
            throw Refusal(name, "two rows are named " + quote(name) + "; give each its own name");
        declared_.push_back({kind, kind == 'n' ? absent : static_cast<Index>(model_.rows.size())});
        if (kind != 'n') {
            model_.rows.push_back({name, kind == 'l' ? -infinity : 0, kind == 'g' ? infinity : 0});
        } else if (sections_.has("OBJNAME") ? name == objective_wanted_ : objective_ == absent) {
            objective_ = index;
            model_.objective_name = name;
        } else {
            model_.remarks.add("N rows other than the objective are left out", name);
        }
        return true;
    }

    /// Calls `use(declared row, number)` for the one or two pairs from field `first` on.
    template <class Use>
    bool read_pairs(std::size_t first, Use use) {
        const std::size_t count = fields_.size() - first;
        if (count != 2 && count != 4) return false;
        const auto one = mps_number(fields_[first + 1]);
        const auto other = count == 4 ? mps_number(fields_.back()) : 0.0;
        if (!one || !other) return false;
        use(find_row(fields_[first]), *one);
        if (count == 4) use(find_row(fields_[first + 2]), *other);
        return true;
    }

    [[nodiscard]] Index find_row(Text name) const {
        const Index index = row_names_.find(name);
        if (index == absent) throw Refusal(name, "row " + quote(name) + " is not defined in ROWS");
        return index;
    }

    [[nodiscard]] Refusal duplicate(Text line, Index row) const {
        return {line, quote(line) + " gives row " + quote(row_names_.all()[row]) +
                          " a duplicate value, which some solvers add and others drop; keep one"};
    }

    bool read_column(Text line) {
        if (is_marker()) {
            if (is(fields_[2], "'INTORG'") == between_markers_)
                throw Refusal(line, "the markers 'INTORG' and 'INTEND' must take turns");
            between_markers_ = !between_markers_;
            return true;
        }
        return read_pairs(1, [&](Index index, double value) {
            const Index column = current_column(fields_[0]);
            if (value == 0 || (declared_[index].row == absent && index != objective_)) return;
            if (std::exchange(declared_[index].last_column, column) == column)
                throw duplicate(line, index);
            if (index == objective_) return model_.add_cost(column, value, line);
            check_coefficient(value, line);
            model_.entries.push_back({declared_[index].row, column, value});
        });
    }

    Index current_column(Text name) {
        const auto count = static_cast<Index>(model_.columns.size());
        if (count > 0 && model_.column_names.all().back() == name) return count - 1;
        if (model_.column(name) != count)
            throw Refusal(name, "column " + quote(name) +
                                    " appears twice in COLUMNS; keep its lines together");
        model_.columns.back().used = true;
        model_.columns.back().integer = between_markers_;
        return count;
    }

    bool read_sides(Text line, OneSet& set, bool ranges) {
        const std::size_t first = fields_.size() % 2;
        return read_pairs(first, [&](Index index, double value) {
            if (first == 1) set.check(fields_[0]);
            Declared& row = declared_[index];
            if (std::exchange(ranges ? row.has_range : row.has_rhs, true))
                throw duplicate(line, index);
            if (ranges) return set_range(row, value, line);
            if (index == objective_) model_.add_constant(-value, line);
            row.rhs = value;
            if (row.kind == 'g' || row.kind == 'e')
                model_.rows[row.row].lower = as_lower_limit(value, line);
            if (row.kind == 'l' || row.kind == 'e')
                model_.rows[row.row].upper = as_upper_limit(value, line);
        });
    }

    void set_range(const Declared& row, double width, Text line) {
        if (row.row == absent) throw Refusal(line, quote(line) + " gives an N row a range");
        if (row.kind == 'l' || (row.kind == 'e' && width < 0)) {
            model_.rows[row.row].lower = as_lower_limit(row.rhs - std::abs(width), line);
        } else {
            model_.rows[row.row].upper = as_upper_limit(row.rhs + std::abs(width), line);
        }
    }

    const MpsSections& sections_;
    Layout layout_;
    Model model_;
    Fields fields_;
    Names row_names_;
    std::vector<Declared> declared_;
    Text objective_wanted_;
    Index objective_ = absent;
    bool between_markers_ = false;
};

}  // namespace exactlift::files
