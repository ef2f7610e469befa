#pragma once

// Programs may include `Model` by this path too.

#include "exactlift/rows/model.hpp"
