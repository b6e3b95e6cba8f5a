#pragma once

#include <QApplication>

#include <memory>

// What the program must do differently from one system to the next.
namespace innerpath {

/// Makes the standard streams carry plain bytes, and a console show them as UTF-8 until the program ends.
void useUtf8Streams();

/// Whether the environment names one.
[[nodiscard]] bool hasDisplay();

enum class Display : std::uint8_t { Needed, NotNeeded };

/// With the fonts that lie beside the program. If a display is needed and cannot be opened, it says so and exits.
[[nodiscard]] std::unique_ptr<QApplication> makeApplication(Display display, char** argv);

} // namespace innerpath
