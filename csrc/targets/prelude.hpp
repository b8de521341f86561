// Every header that the kernels use, read before an instruction set is switched on.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "../interrupt.hpp"
#include "../kernels.hpp"
#include "../parallel.hpp"
#include "../platform.hpp"
