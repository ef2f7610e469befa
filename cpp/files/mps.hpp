#pragma once

#include "messages.hpp"
#include "model.hpp"
#include "mps_objective.hpp"
#include "mps_reader.hpp"
#include "mps_sections.hpp"
#include "text.hpp"

namespace exactlift::files {

/// Tries the layouts in turn. A typing error can look like a name with blanks, so the loose one is
/// only for writers that let such names through, and says which names it took.
inline Model read_any_layout(const MpsSections& sections, bool may_be_loose) {
    try {
        return MpsReader(sections, Layout::free).read();
    } catch (const Refusal& as_free) {
        try {
            return MpsReader(sections, Layout::fixed).read();
        } catch (const Refusal& as_fixed) {
            if (!may_be_loose) throw further(as_free, as_fixed);
        }
        try {
            Model model = MpsReader(sections, Layout::loose).read();
            for (const Text name : model.column_names.all())
                if (contains(name, " ")) model.remarks.add("names are read with blanks", name);
            return model;
        } catch (const Refusal& as_loose) {
            throw further(as_free, as_loose);
        }
    }
}

inline Model read_mps(Text file) {
    const MpsSections sections(file);
    // CBC is the writer behind python-mip.
    const bool by_cbc = contains(sections.body("ROWS").substr(0, 40), " N  OBJROW\n");
    Model model = read_any_layout(sections, by_cbc || file.starts_with("* SCIP STATISTICS"));
    model.name = first_word(sections.name);
    const auto sense = mps_maximises(file, sections, model.remarks);
    model.maximise = sense.value_or(false);
    if (is_negated_by_pulp_4(file, sections)) {
        for (Column& column : model.columns) column.cost = 0 - column.cost;
        model.remarks.add(
            "the numbers are spelt as by PuLP 4, which negates an objective that it maximises, so "
            "it is negated back; to leave no doubt, call writeMPS with with_objsense=True");
    }
    if (by_cbc && !sense)
        model.remarks.add(
            "minimising, because python-mip and CBC leave the sense out of an MPS file; for a "
            "maximisation, add the line OBJSENSE MAX before ROWS");
    Text trailer = sections.body("ENDATA");
    if (const Text line = take_mps_line(trailer); !line.empty())
        model.remarks.add("the text after ENDATA is ignored", line);
    model.finish();
    return model;
}

}  // namespace exactlift::files
