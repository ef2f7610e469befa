#pragma once

#include <cstdint>
#include <span>

/// Turns any bytes into a call of `lift` and `verify`, or of a `Separator`. Throws
/// std::logic_error when a result is wrong; the library's own errors are expected.
void exercise(std::span<const std::uint8_t> bytes);
