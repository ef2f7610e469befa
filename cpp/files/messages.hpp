#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "text.hpp"

namespace exactlift::files {

/// Why a file is not read. `where` points into the file, or is null if no line is to blame.
struct Refusal : std::runtime_error {
    Refusal(Text piece, const std::string& cause) : runtime_error(cause), where(piece.data()) {}
    const char* where;
};

/// Of two ways to read a file, the one that got further names the fault better.
inline Refusal further(const Refusal& first, const Refusal& second) {
    const bool placed = first.where != nullptr && second.where != nullptr;
    return placed && second.where > first.where ? second : first;
}

inline Refusal unsupported(Text piece, const std::string& feature) {
    return {piece, feature +
                       " are not supported; exactlift takes linear constraints over continuous and "
                       "integer variables"};
}

/// A piece of the file in quotes, short enough for a message.
inline std::string quote(Text piece) {
    std::string shown;
    for (Text word = take_word(piece); !word.empty() && shown.size() <= 70; word = take_word(piece))
        shown.append(shown.empty() ? "" : " ").append(word.substr(0, 80));
    if (shown.size() <= 70) return "'" + shown + "'";
    std::size_t size = 67;
    while (size > 0 && continues_character(shown[size])) --size;
    return "'" + shown.substr(0, size) + "...'";
}

/// The message, led by the number of the line that `where` is on.
inline std::string located(Text file, const char* where, const std::string& message) {
    if (where == nullptr) return message;
    const auto line = 1 + std::ranges::count(file.substr(0, where - file.data()), '\n');
    return "line " + std::to_string(line) + ": " + message;
}

/// What the author may have meant otherwise: one message for each cause, with its first cases.
class Remarks {
public:
    void add(Text cause, Text piece = {}) {
        auto found = std::ranges::find(remarks_, cause, &Remark::cause);
        const char* const where = piece.data();
        if (found == remarks_.end()) found = remarks_.insert(found, {std::string(cause), where});
        if (piece.empty() || ++found->count > cases_shown) return;
        found->cases.append(found->count == 1 ? ": " : ", ").append(quote(piece));
    }

    void add(const Refusal& refusal, Text consequence) {
        remarks_.push_back({std::string(refusal.what()).append(consequence), refusal.where});
    }

    [[nodiscard]] std::vector<std::string> messages(Text file) const {
        std::vector<std::string> all;
        for (const Remark& remark : remarks_) {
            all.push_back(located(file, remark.where, remark.cause + remark.cases));
            if (remark.count > cases_shown)
                all.back() += " and " + std::to_string(remark.count - cases_shown) + " more";
        }
        return all;
    }

private:
    static constexpr std::size_t cases_shown = 3;
    struct Remark {
        std::string cause;
        const char* where;
        std::string cases{};
        std::size_t count = 0;
    };
    std::vector<Remark> remarks_;
};

}  // namespace exactlift::files
