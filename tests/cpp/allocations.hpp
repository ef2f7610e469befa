#pragma once

#include <atomic>
#include <cstddef>

/// How often the test program has called `operator new`.
std::atomic<std::size_t>& allocation_count();
