#pragma once

#include <cstddef>
#include <cstdint>
#include <sstream>
#include <stdexcept>
#include <string>

namespace exactlift {

/// Work or numbers past a documented limit. Bad arguments throw std::invalid_argument instead.
class LimitError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The most items in one knapsack.
inline constexpr std::size_t max_items = std::size_t{1} << 26;
/// The most states in a dominance list or a knapsack oracle.
inline constexpr std::size_t max_states = std::size_t{1} << 22;
/// The most entries in a table or an array.
inline constexpr std::int64_t max_entries = std::int64_t{1} << 26;
/// The largest size of a coefficient, a right-hand side or a left-hand side. A sum or difference
/// of three such numbers cannot wrap.
inline constexpr std::int64_t max_value = std::int64_t{1} << 61;

namespace detail {

template <class... Parts>
std::string join(const Parts&... parts) {
    std::ostringstream text;
    text.precision(15);
    (text << ... << parts);
    return text.str();
}

// The parts are copies, so that a caller's numbers need no address and can stay in registers.
template <class... Parts>
// NOLINTNEXTLINE(performance-unnecessary-value-param)
[[noreturn, gnu::cold, gnu::noinline]] void reject(Parts... parts) {
    throw std::invalid_argument(join(parts...));
}

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void exceed(Parts... parts) {
    throw LimitError(join(parts...));
}

}  // namespace detail
}  // namespace exactlift
