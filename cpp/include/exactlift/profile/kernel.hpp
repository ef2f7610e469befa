#pragma once

// The one vector kernel behind the table and the array:
//     target[i] = better(target[i], source[i] + addend)   for i in [0, count)
// It reads only old entries, also when `source` lies below `target` in the same buffer.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "exactlift/profile/simd.hpp"

namespace exactlift::detail {

enum class Keep : std::uint8_t { least, greatest };

template <class Lane>
using Kernel = void (*)(Lane* target, const Lane* source, std::ptrdiff_t count, Lane addend);

/// The lanes in the widest vector. A sweep of at least this many needs no scalar loop.
template <class Lane>
inline constexpr std::ptrdiff_t widest_lanes = 64 / sizeof(Lane);

template <class Lane, Keep keep>
void sweep_scalar(Lane* target, const Lane* source, std::ptrdiff_t count, Lane addend) {
    for (std::ptrdiff_t i = count - 1; i >= 0; --i) {
        const auto offer = static_cast<Lane>(source[i] + addend);
        target[i] = keep == Keep::least ? std::min(target[i], offer) : std::max(target[i], offer);
    }
}

#ifdef __GNUC__

template <Keep keep, class Vector, class Lane>
[[gnu::always_inline]] inline void combine(Vector& result, const Lane* target, const Lane* source,
                                           Lane addend) {
    Vector held;
    Vector offer;
    std::memcpy(&held, target, sizeof(Vector));
    std::memcpy(&offer, source, sizeof(Vector));
    offer += addend;
    if constexpr (keep == Keep::least) {
        result = held < offer ? held : offer;
    } else {
        result = held > offer ? held : offer;
    }
}

/// The two ends are computed first and stored last, so they may overlap the aligned middle.
template <class Lane, Keep keep, std::size_t bytes>
[[gnu::always_inline]] inline void sweep(Lane* target, const Lane* source, std::ptrdiff_t count,
                                         Lane addend) {
    using Vector [[gnu::vector_size(bytes)]] = Lane;
    constexpr std::ptrdiff_t lanes = bytes / sizeof(Lane);
    if (count < lanes) return sweep_scalar<Lane, keep>(target, source, count, addend);

    const std::ptrdiff_t last = count - lanes;
    Vector bottom;
    Vector top;
    combine<keep>(bottom, target, source, addend);
    combine<keep>(top, target + last, source + last, addend);
    if (last > lanes) {
        const auto excess = reinterpret_cast<std::uintptr_t>(target + last) % bytes / sizeof(Lane);
#pragma GCC unroll 2
        for (auto i = last - static_cast<std::ptrdiff_t>(excess); i > 0; i -= lanes) {
            Vector middle;
            combine<keep>(middle, target + i, source + i, addend);
            std::memcpy(target + i, &middle, bytes);
        }
    }
    std::memcpy(target + last, &top, bytes);
    std::memcpy(target, &bottom, bytes);
}

#endif

/// One 256-bit step of the kernel, written to a third place so that the old entries are kept.
template <class Lane, Keep keep>
void combine_into(Lane* result, const Lane* held, const Lane* source, Lane addend) {
    constexpr std::size_t bytes = 32;
#ifdef __GNUC__
    using Vector [[gnu::vector_size(bytes)]] = Lane;
    Vector combined;
    combine<keep>(combined, held, source, addend);
    std::memcpy(result, &combined, bytes);
#else
    std::memcpy(result, held, bytes);
    sweep_scalar<Lane, keep>(result, source, bytes / sizeof(Lane), addend);
#endif
}

template <class Lane, Keep keep>
void sweep_portable(Lane* target, const Lane* source, std::ptrdiff_t count, Lane addend) {
#ifdef __GNUC__
    // Baseline x86-64 cannot compare 64-bit lanes.
    if constexpr (sizeof(Lane) < 8) return sweep<Lane, keep, 16>(target, source, count, addend);
#endif
    sweep_scalar<Lane, keep>(target, source, count, addend);
}

#ifdef EXACTLIFT_X86_PATHS

template <class Lane, Keep keep>
[[gnu::target("avx2")]] void sweep_avx2(Lane* target, const Lane* source, std::ptrdiff_t count,
                                        Lane addend) {
    sweep<Lane, keep, 32>(target, source, count, addend);
}

template <class Lane, Keep keep>
[[gnu::target("avx512f,avx512bw")]] void sweep_avx512(Lane* target, const Lane* source,
                                                      std::ptrdiff_t count, Lane addend) {
    sweep<Lane, keep, 64>(target, source, count, addend);
}

#endif

/// The kernel of the path in use.
template <class Lane, Keep keep>
Kernel<Lane> current_kernel() {
#ifdef EXACTLIFT_X86_PATHS
    const SimdPath path = simd_path();
    if (path == SimdPath::avx512) return sweep_avx512<Lane, keep>;
    if (path == SimdPath::avx2) return sweep_avx2<Lane, keep>;
#endif
    return sweep_portable<Lane, keep>;
}

}  // namespace exactlift::detail
