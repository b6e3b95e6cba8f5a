#pragma once

#include <stdexcept>
#include <string>

namespace innerpath {

/// What is wrong with a user's file, and where. Line and column count from 1; 0 means that there is none to name.
class FileError : public std::runtime_error {
public:
    explicit FileError(const std::string& message, int line = 0, int column = 1)
        : std::runtime_error(message), m_line(line), m_column(column) {}

    /// "FILE:LINE:COLUMN: what is wrong".
    [[nodiscard]] std::string located(const std::string& file) const {
        return file + (m_line > 0 ? ":" + std::to_string(m_line) + ":" + std::to_string(m_column) : "") + ": " + what();
    }

private:
    int m_line;
    int m_column;
};

} // namespace innerpath
