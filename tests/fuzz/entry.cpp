#include "tests/fuzz/targets.h"

#include <cstdint>

/// libFuzzer's entry. The build names the target.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    innerpath::testing::INNERPATH_FUZZ_TARGET({reinterpret_cast<const char*>(data), size});
    return 0;
}
