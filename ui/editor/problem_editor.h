#pragma once

#include "ui/editor/number_gutter.h"
#include "ui/model/workbench.h"

#include <QCompleter>
#include <QPlainTextEdit>

namespace innerpath {

/// The problem's text, with errors underlined, constraints lit on hover, and names completed.
class ProblemEditor : public QPlainTextEdit {
    Q_OBJECT

public:
    explicit ProblemEditor(Workbench& workbench);

    void goTo(const SourceSpan& span);

protected:
    void keyPressEvent(QKeyEvent* event) override;
    bool focusNextPrevChild(bool isForward) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void leaveEvent(QEvent* event) override;
    [[nodiscard]] bool canInsertFromMimeData(const QMimeData* source) const override;
    void insertFromMimeData(const QMimeData* source) override;

private:
    /// Null while the text is ahead of the reader, when spans would point at the wrong characters.
    [[nodiscard]] const ReadResult* freshResult() const;
    void refreshNumbers();
    void placeGutter();
    void refreshMarks();
    void scrollTo(const QTextBlock& top);
    void offerCompletions(bool isAskedFor);

    Workbench& m_workbench;
    QCompleter* m_completer;
    NumberGutter* m_gutter;
};

/// The name that ends at a position of a line, as far as it has been typed.
[[nodiscard]] QString nameBefore(const QString& line, int position);

} // namespace innerpath
