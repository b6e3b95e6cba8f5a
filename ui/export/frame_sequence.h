#pragma once

#include <QStringList>
#include <QTemporaryDir>

namespace innerpath {

/// Numbered pictures: NAME-0000.png and so on for NAME.png. They gather in a hidden folder, so that an older sequence
/// stays whole until all of them can take its place.
class FrameSequence {
public:
    /// Throws FileError.
    explicit FrameSequence(const QString& path);

    [[nodiscard]] static QString pathOf(const QString& path, std::size_t frame);
    /// The files that a sequence of this length replaces or removes: an older one goes as far as it has no gap.
    [[nodiscard]] static QStringList olderFrames(const QString& path, std::size_t count);

    /// Where to write a frame for now.
    [[nodiscard]] QString stagedPathOf(std::size_t frame) const;
    /// Returns what the user should know about older frames, if anything. Throws FileError.
    [[nodiscard]] QString commit(std::size_t count) const;

private:
    QString m_path;
    QTemporaryDir m_stage;
};

} // namespace innerpath
