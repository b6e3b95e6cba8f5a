#pragma once

#include "core/session/state.h"

#include <QLockFile>
#include <QString>

namespace innerpath {

/// Keeps copies of drafts on disk, so that they survive a crash, a kill or a quit. A lock tells the copies of running
/// windows from those that were left behind.
class Recovery {
public:
    /// Takes over the copies that were left behind, the newest last.
    [[nodiscard]] std::vector<session::Draft> adoptOrphans();
    /// Writes the copies that are missing, and only then removes the others. Throws FileError.
    void keep(const std::vector<session::Draft>& drafts);

    [[nodiscard]] static QString folder();

private:
    struct Copy {
        session::Draft draft;
        QString path;
        std::unique_ptr<QLockFile> lock;
    };

    std::vector<Copy> m_copies;
};

} // namespace innerpath
