#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "lp_scanner.hpp"
#include "messages.hpp"
#include "model.hpp"
#include "text.hpp"

namespace exactlift::files {

enum class LpSection : std::uint8_t {
    objective,
    constraints,
    bounds,
    general,
    binary,
    semi,
    sos,
    end,
    unsupported,
};

struct LpHeader {
    LpSection section;
    Text text;
    Text feature{};  ///< what an unsupported section holds
};

/// What a line adds to a linear model, if it is the header of such a section. Else empty.
inline Text lp_feature(Text line) {
    const Text first = take_word(line);
    const Text second = take_word(line);
    if (!take_word(line).empty()) return {};
    if (is(first, "scenario")) return "scenarios";
    if (second.empty()) {
        if (is(first, "gencons")) return "general constraints";
        if (is_any(first, {"pwl", "pwlobj"})) return "piecewise-linear terms";
        if (is_any(first, {"semi-integer", "semi-integers"})) return "semi-integer variables";
    }
    if (is(first, "lazy") && is(second, "constraints")) return "lazy constraints";
    if (is(first, "user") && is(second, "cuts")) return "user cuts";
    if (is(first, "general") && is(second, "constraints")) return "general constraints";
    if (maximises(first) && is(second, "multi-objectives")) return "multiple objectives";
    return {};
}

/// The header that the coming token spells at the start of a line. It may still be a name.
inline std::optional<LpHeader> spelt_header(const LpScanner& scanner) {
    const Token& token = scanner.peek();
    if (!token.starts_line || token.kind != Kind::name) return std::nullopt;
    const Text word = token.text;
    // Most lines are turned away by their first letter.
    if (Text("beglimpsu").find(lower_case(word.front())) == Text::npos) return std::nullopt;
    const Text line = scanner.rest_of_line();
    if (line.size() < word.size()) return std::nullopt;
    if (const Text feature = lp_feature(line); !feature.empty())
        return LpHeader{LpSection::unsupported, line, feature};
    const Text after = trimmed(line.substr(word.size()));
    if (after.starts_with(':')) return std::nullopt;
    Text words = after;
    const Text second = take_name(words);
    if ((is(word, "subject") && is(second, "to")) || (is(word, "such") && is(second, "that")))
        return LpHeader{LpSection::constraints, joined(word, second)};
    if (is(first_word(line), "semi-continuous")) return LpHeader{LpSection::semi, first_word(line)};
    if (maximises(word)) return LpHeader{LpSection::objective, word};
    if (is_any(word, {"st", "s.t.", "st."})) return LpHeader{LpSection::constraints, word};
    if (is_any(word, {"bounds", "bound"})) return LpHeader{LpSection::bounds, word};
    if (is_any(word, {"general", "generals", "gen", "integer", "integers"}))
        return LpHeader{LpSection::general, word};
    if (is_any(word, {"binary", "binaries", "bin"})) return LpHeader{LpSection::binary, word};
    if (is_any(word, {"semi", "semis"})) return LpHeader{LpSection::semi, word};
    if (is(word, "sos")) return LpHeader{LpSection::sos, word};
    if (is(word, "end")) return LpHeader{LpSection::end, word};
    return std::nullopt;
}

/// Refuses a text that does not start with a header or has no End line, before any detail does.
inline void check_whole_lp(Text file) {
    const LpScanner scanner(file, {});
    if (scanner.peek().kind == Kind::end) throw Refusal({}, "the file is empty but for comments");
    if (!spelt_header(scanner))
        throw Refusal(scanner.peek().text,
                      quote(scanner.rest_of_line()) +
                          " is not Minimize or Maximize, so this is not a model in CPLEX LP format "
                          "(comments start with \\, and MPS needs the extension .mps)");
    for (Text rest = file; !rest.empty();) {
        const auto newline = rest.rfind('\n');
        const Text line = rest.substr(newline + 1);
        if (is(first_word(line.substr(0, line.find('\\'))), "end")) return;
        rest = rest.substr(0, newline == Text::npos ? 0 : newline);
    }
    throw Refusal({}, "has no End line, so it may be truncated; if it is whole, add that line");
}

}  // namespace exactlift::files
