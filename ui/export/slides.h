#pragma once

#include "core/io/lesson_file.h"
#include "ui/export/composition.h"

namespace innerpath {

/// A PDF with a slide for each page: its text beside its picture. There is a solution per page. It draws on the calling
/// thread, which must be the GUI's. Throws FileError if a page's text does not fit.
[[nodiscard]] QByteArray slidesOf(const Lesson& lesson, const std::vector<SolutionPtr>& solutions, const Theme& theme);

} // namespace innerpath
