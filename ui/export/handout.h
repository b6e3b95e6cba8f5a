#pragma once

#include "ui/export/composition.h"

namespace innerpath {

/// One iteration of the current run as a worked example, with its pictures. For the GUI thread, like a Composition.
class Handout {
public:
    Handout(const PictureSpec& spec, Index iteration);

    /// Run this work before drawing.
    [[nodiscard]] Work prepare();

    /// On A4 pages.
    [[nodiscard]] QByteArray pdf();
    [[nodiscard]] QImage firstPage();
    /// Each file's path and bytes: the pictures beside the path, and last the document, which goes there.
    [[nodiscard]] std::vector<std::pair<QString, QByteArray>> latexFiles(const QString& path);
    [[nodiscard]] QStringList picturePaths(const QString& path) const;

private:
    [[nodiscard]] static QString pictureStemOf(const QString& path);

    /// `turnPage` returns false to stop.
    void paint(QPaintDevice& device, const std::function<bool()>& turnPage);

    Sheet m_sheet;
    std::vector<std::unique_ptr<Composition>> m_pictures;
};

} // namespace innerpath
