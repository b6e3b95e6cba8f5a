#pragma once

#include "core/problem/problem.h"
#include "ui/style/theme.h"

#include <QPlainTextEdit>

namespace innerpath {

/// Beside the editor: the numbers of the constraints that begin on each line.
class NumberGutter : public QWidget {
    Q_OBJECT

public:
    explicit NumberGutter(QPlainTextEdit& editor);

    /// Null for a text that cannot be read.
    void number(const Problem* problem, const Theme& theme);
    /// "(2)" or "(3–5)", or nothing. Lines count from 1.
    [[nodiscard]] QString textAt(int line) const;
    [[nodiscard]] QSize sizeHint() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QPlainTextEdit& m_editor;
    std::map<int, std::pair<Index, Index>> m_numbers; ///< by line: its first and last constraint
    Theme m_theme;
    int m_width = 0;
};

} // namespace innerpath
