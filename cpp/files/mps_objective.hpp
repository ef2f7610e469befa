#pragma once

#include <cstddef>
#include <optional>

#include "messages.hpp"
#include "model.hpp"
#include "mps_sections.hpp"
#include "text.hpp"

namespace exactlift::files {

/// The content of a section that holds one value, such as OBJSENSE.
inline Text mps_setting(Text body) {
    const Text value = trimmed(take_mps_line(body));
    const Text more = take_mps_line(body);
    return more.empty() ? value : joined(value, more);
}

/// The comment `*SENSE:Maximize` that PuLP writes, and whether it says to maximise.
struct SenseComment {
    Text line;
    bool maximise = false;

    explicit SenseComment(Text file) {
        for (auto at = file.find('*'); at != Text::npos; at = file.find('*', at + 1)) {
            if (at > 0 && file[at - 1] != '\n') continue;
            const Text comment = first_line(file.substr(at));
            Text rest = comment.substr(1);
            if (!is(trimmed(take(rest, rest.find(':'))), "SENSE")) continue;
            take(rest, 1);
            rest = trimmed(rest);
            const auto is_letter = [](char c) { return lower_case(c) >= 'a' && c <= 'z'; };
            if (const auto sense = maximises(take_while(rest, is_letter))) {
                line = comment;
                maximise = *sense;
                return;
            }
        }
    }
};

/// Under its comment `*SENSE:Maximize`, PuLP 3 writes the objective as it is and PuLP 4 negates it.
/// Only their numbers tell the files apart: 3.000000000000e+00 and 3.000000000000e0.
inline bool is_negated_by_pulp_4(Text file, const MpsSections& sections) {
    if (sections.has("OBJSENSE") || !SenseComment(file).maximise) return false;
    constexpr std::size_t decimals = 12;
    Text body = sections.body("COLUMNS");
    for (Text line; !(line = trimmed(take_mps_line(body))).empty();) {
        if (contains(line, "'MARKER'")) continue;
        Text number = line.substr(line.rfind(' ') + 1);
        take(number, number.find('.'));
        take(number, 1);
        if (take_while(number, is_digit).size() != decimals || take(number, 1) != "e") return false;
        if (number.starts_with('+') || number.starts_with("-0")) return false;
        // Both write e-10 and below alike.
        if (!number.starts_with('-') || number.size() == 2) return true;
    }
    return false;
}

/// The sense of the OBJSENSE section, or else of PuLP's comment. Nothing if there is neither.
inline std::optional<bool> mps_maximises(Text file, const MpsSections& sections, Remarks& remarks) {
    const SenseComment comment(file);
    if (!sections.has("OBJSENSE")) {
        if (comment.maximise)
            remarks.add(
                "maximising because of a comment that most solvers ignore (an OBJSENSE section "
                "says the same to them)",
                comment.line);
        return comment.line.empty() ? std::nullopt : std::optional(comment.maximise);
    }
    const Text body = sections.body("OBJSENSE");
    const Text word = mps_setting(body);
    const auto stated = maximises(word);
    if (!stated) throw Refusal(body, "OBJSENSE is " + quote(word) + "; write MAX or MIN");
    if (!comment.line.empty() && comment.maximise != *stated)
        remarks.add("OBJSENSE overrides a comment", comment.line);
    return stated;
}

}  // namespace exactlift::files
