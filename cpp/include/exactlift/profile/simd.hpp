#pragma once

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "exactlift/core/errors.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define EXACTLIFT_X86_PATHS
#endif

namespace exactlift {

/// The instruction sets that the kernels are compiled for, narrowest first.
enum class SimdPath : std::uint8_t { portable, avx2, avx512 };

inline std::string_view name(SimdPath path) {
    if (path == SimdPath::avx512) return "avx512";
    return path == SimdPath::avx2 ? "avx2" : "portable";
}

/// Whether this processor can run the path.
inline bool is_supported(SimdPath path) {
#ifdef EXACTLIFT_X86_PATHS
    __builtin_cpu_init();
    if (path == SimdPath::avx2) return __builtin_cpu_supports("avx2");
    if (path == SimdPath::avx512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
    }
#endif
    return path == SimdPath::portable;
}

namespace detail {

inline SimdPath require_supported(SimdPath path) {
    if (!is_supported(path)) {
        reject("this processor cannot run the ", name(path), " path; unset EXACTLIFT_SIMD");
    }
    return path;
}

inline SimdPath initial_path() {
    const char* const variable = std::getenv("EXACTLIFT_SIMD");
    const std::string_view forced = variable == nullptr ? "" : variable;
    for (const SimdPath path : {SimdPath::avx512, SimdPath::avx2, SimdPath::portable}) {
        if (forced.empty() ? is_supported(path) : forced == name(path)) {
            return require_supported(path);
        }
    }
    reject("EXACTLIFT_SIMD is '", forced, "'; use avx512, avx2 or portable");
}

inline std::atomic<SimdPath>& current_path() {
    static std::atomic<SimdPath> path{initial_path()};
    return path;
}

}  // namespace detail

/// The path in use: the widest one supported, unless EXACTLIFT_SIMD names another.
inline SimdPath simd_path() {
    return detail::current_path().load(std::memory_order_relaxed);
}

/// Switches the whole process to a path. Results do not depend on it.
inline void set_simd_path(SimdPath path) {
    detail::current_path().store(detail::require_supported(path), std::memory_order_relaxed);
}

namespace detail {

#ifdef EXACTLIFT_X86_PATHS
template <class Body>
[[gnu::target("avx2"), gnu::flatten]] auto run_with_avx2(const Body& body) {
    return body();
}
#endif

/// Runs a short loop on 256-bit vectors, where the path in use has them.
template <class Body>
auto run_vectorised(const Body& body) {
#ifdef EXACTLIFT_X86_PATHS
    if (simd_path() != SimdPath::portable) return run_with_avx2(body);
#endif
    return body();
}

}  // namespace detail

}  // namespace exactlift
