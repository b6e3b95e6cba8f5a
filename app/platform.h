#pragma once

#include <QApplication>

#include <memory>

// What the program must do differently from one system to the next.
namespace innerpath {

/// While it lives, the standard streams carry plain bytes, and a console shows them as UTF-8.
class Utf8Streams {
public:
    Utf8Streams();
    ~Utf8Streams();
    Utf8Streams(const Utf8Streams&) = delete;
    Utf8Streams& operator=(const Utf8Streams&) = delete;

private:
    [[maybe_unused]] unsigned int m_formerCodePage = 0;
};

/// Whether the environment names one.
[[nodiscard]] bool hasDisplay();

enum class Display : std::uint8_t { Needed, NotNeeded };

/// With the fonts that lie beside the program. If a display is needed and cannot be opened, it says so and exits.
[[nodiscard]] std::unique_ptr<QApplication> makeApplication(Display display, char** argv);

} // namespace innerpath
