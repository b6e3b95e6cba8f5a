#include "app/commands.h"

#include <iostream>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace innerpath {

void showProgress(const std::string& text) {
    constexpr int standardError = 2;
    if (isatty(standardError) != 0) {
        std::cerr << "\r\033[K" << text << std::flush;
    }
}

} // namespace innerpath
