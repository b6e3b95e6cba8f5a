#pragma once

#include <QLockFile>
#include <QString>

#include <memory>
#include <optional>

namespace innerpath {

/// Keeps a copy of unsaved text on disk, so that it survives a crash or a kill. Each window has its own copy, and a
/// lock that tells the copies of running windows from those that were left behind.
class Recovery {
public:
    Recovery();
    /// A clean end removes the copy.
    ~Recovery();
    Recovery(const Recovery&) = delete;
    Recovery& operator=(const Recovery&) = delete;

    void keep(const std::string& text);
    void forget();

    struct Orphan {
        QString path;
        std::string text;
    };
    /// The newest copy that a window left behind.
    [[nodiscard]] static std::optional<Orphan> findOrphan();

private:
    QString m_path;
    std::unique_ptr<QLockFile> m_lock;
};

} // namespace innerpath
