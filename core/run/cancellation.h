#pragma once

#include <stop_token>

namespace innerpath {

/// Long computations poll this and give up early. A default token never asks for that.
using CancelToken = std::stop_token;

} // namespace innerpath
