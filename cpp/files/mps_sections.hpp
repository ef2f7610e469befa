#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "messages.hpp"
#include "model.hpp"
#include "text.hpp"

namespace exactlift::files {

/// Free MPS lets a name start with * or $, so an indented comment needs a blank after its mark.
inline bool is_mps_comment(Text line) {
    const Text word = first_word(line);
    return word.empty() || line.starts_with('*') || word == "*" || word == "$";
}

/// Removes and returns the next line that is neither blank nor a comment. Empty at the end.
inline Text take_mps_line(Text& text) {
    while (!text.empty())
        if (const Text line = take_line(text); !is_mps_comment(line)) return line;
    return {};
}

/// Where each section of an MPS file is. They may come in any order.
class MpsSections {
public:
    explicit MpsSections(Text file) {
        Text stray;
        for (Text rest = file, line; !(line = take_mps_line(rest)).empty();) {
            const Text word = first_word(line);
            const Text after = line.substr(joined(line, word).size());
            if (name.data() == nullptr && is(word.substr(0, word.find_first_of(":,=")), "NAME") &&
                !has("ROWS")) {
                name = trimmed(after);
            } else if (is_header(line, word, after)) {
                sections_.push_back({word, joined(after, line)});
            } else if (!sections_.empty()) {
                sections_.back().body = joined(sections_.back().body, line);
            } else if (name.data() != nullptr && name.empty() && !maximises(word)) {
                name = trimmed(line);
            } else if (stray.empty()) {
                stray = line;
            }
        }
        if (!has("ROWS"))
            throw Refusal({},
                          "has no ROWS section, so it is truncated or not an MPS model (a model in "
                          "LP format needs the extension .lp)");
        if (!has("ENDATA"))
            throw Refusal(
                {}, "has no ENDATA line, so it may be truncated; if it is whole, add that line");
        if (!stray.empty())
            throw Refusal(stray, quote(stray) + " is in no MPS section; start a comment with *");
        check_each();
        if (!has("COLUMNS")) throw Refusal({}, "has no COLUMNS section");
    }

    [[nodiscard]] bool has(Text keyword) const { return body(keyword).data() != nullptr; }

    /// What follows the keyword, on its own line and below.
    [[nodiscard]] Text body(Text keyword) const {
        for (const Section& section : sections_)
            if (is(section.keyword(), keyword)) return section.body;
        return {};
    }

    Text name;  ///< what follows NAME, on its line or else on the next

private:
    struct Section {
        Text header;
        Text body;
        [[nodiscard]] Text keyword() const { return is(header, "OBJSENS") ? "OBJSENSE" : header; }
    };

    /// What a section adds to a linear model. Empty for any other word.
    static Text feature_of(Text word) {
        static constexpr std::array<std::pair<Text, Text>, 17> features{{
            {"SOS", "SOS constraints"},
            {"SETS", "SOS constraints"},
            {"QUADOBJ", "quadratic terms"},
            {"QMATRIX", "quadratic terms"},
            {"QSECTION", "quadratic terms"},
            {"QCMATRIX", "quadratic terms"},
            {"LAZYCONS", "lazy constraints"},
            {"DELAYEDROWS", "lazy constraints"},
            {"USERCUTS", "user cuts"},
            {"MODELCUTS", "user cuts"},
            {"PWLOBJ", "piecewise-linear terms"},
            {"PWLNAM", "piecewise-linear terms"},
            {"PWLCON", "piecewise-linear terms"},
            {"CSECTION", "conic constraints"},
            {"INDICATORS", "indicator constraints"},
            {"GENCONS", "general constraints"},
            {"SCENARIOS", "scenarios"},
        }};
        for (const auto& [keyword, feature] : features)
            if (is(word, keyword)) return feature;
        return {};
    }

    /// Data may start in the first column, and keywords are legal names. A header is therefore
    /// told by its length: a keyword alone, or with one argument where that is allowed.
    static bool is_header(Text line, Text word, Text after) {
        if (word.size() < 3) return false;
        if (take_word(after).empty())
            return !feature_of(word).empty() ||
                   is_any(word, {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", "NAME",
                                 "OBJSENSE", "OBJSENS", "OBJNAME"});
        if (is_any(word, {"OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX"}))
            return take_word(after).empty();
        return is(line.substr(0, 9), "CSECTION ");
    }

    void check_each() const {
        std::vector<Text> seen;
        for (const Section& section : sections_) {
            const Text feature = feature_of(section.header);
            const std::string header(section.header);
            if (!feature.empty() || is(header, "NAME")) {
                if (section.body.find_first_not_of(" \n") == Text::npos) continue;
                if (feature.empty()) throw Refusal(section.header, "NAME must come before ROWS");
                throw unsupported(section.header,
                                  std::string(feature) + " (section " + header + ")");
            }
            if (std::ranges::any_of(seen, [&](Text old) { return is(old, section.keyword()); }))
                throw Refusal(section.header,
                              "a second " + header + " section; a file holds one of each");
            if (!seen.empty() && is(seen.back(), "ENDATA"))
                throw Refusal(section.header, "the " + header + " section comes after ENDATA");
            seen.push_back(section.keyword());
        }
    }

    std::vector<Section> sections_;
};

}  // namespace exactlift::files
