#include "ui/export/frame_sequence.h"

#include "core/io/file_error.h"
#include "core/text/numbers.h"
#include "ui/style/controls.h"

#include <QDir>

#include <filesystem>

namespace innerpath {

FrameSequence::FrameSequence(const QString& path)
    : m_path(path), m_stage(QFileInfo(path).dir().filePath(".innerpath-frames-XXXXXX")) {
    if (!m_stage.isValid()) {
        throw FileError("cannot be written: " + m_stage.errorString().toStdString());
    }
}

QString FrameSequence::pathOf(const QString& path, std::size_t frame) {
    return path.chopped(4) + QStringLiteral("-%1.png").arg(frame, 4, 10, QChar('0'));
}

QStringList FrameSequence::olderFrames(const QString& path, std::size_t count) {
    QStringList older;
    for (std::size_t frame = 0; frame < count || QFileInfo(pathOf(path, frame)).isFile(); ++frame) {
        if (QFileInfo::exists(pathOf(path, frame))) {
            older << pathOf(path, frame);
        }
    }
    return older;
}

QString FrameSequence::stagedPathOf(std::size_t frame) const {
    return pathOf(m_stage.filePath("frame.png"), frame);
}

QString FrameSequence::commit(std::size_t count) const {
    const auto nameOf = [this](std::size_t frame) { return QFileInfo(pathOf(m_path, frame)).fileName(); };
    for (std::size_t frame = 0; frame < count; ++frame) {
        std::error_code error;
        std::filesystem::rename(stagedPathOf(frame).toStdU16String(), pathOf(m_path, frame).toStdU16String(), error);
        if (error) {
            throw FileError(nameOf(frame).toStdString() + " cannot be written: " + error.message());
        }
    }
    std::size_t end = count;
    for (; QFileInfo(pathOf(m_path, end)).isFile(); ++end) {
        if (!QFile::remove(pathOf(m_path, end))) {
            throw FileError(nameOf(end).toStdString() + ", of an older sequence, cannot be removed");
        }
    }
    QStringList remarks;
    if (end > count) {
        remarks << "An older, longer sequence was replaced: " +
                       toQt(formatCount(static_cast<Index>(end - count), "frame")) + " from " + nameOf(count) +
                       " on had to be removed.";
    }
    constexpr std::size_t numbers = 10'000;
    while (end < numbers && !QFileInfo::exists(pathOf(m_path, end))) {
        ++end;
    }
    if (end < numbers) {
        remarks << nameOf(end) + " is older, and is not part of the new sequence.";
    }
    return remarks.join(' ');
}

} // namespace innerpath
