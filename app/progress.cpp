#include "app/commands.h"

#include <iostream>
#include <utility>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace innerpath {

bool isOutputATerminal() {
    constexpr int standardOutput = 1;
    return isatty(standardOutput) != 0;
}

void showProgress(const std::string& text) {
    constexpr int standardError = 2;
    if (isatty(standardError) != 0) {
        static std::size_t shown = 0; // not every console knows the code that clears a line
        if (shown == 0 && text.empty()) {
            return;
        }
        std::cerr << '\r' << std::string(std::exchange(shown, text.size()), ' ') << '\r' << text << std::flush;
    }
}

} // namespace innerpath
