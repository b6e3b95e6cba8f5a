#pragma once

#include <QEvent>
#include <QLabel>

// The words of the manual's glossary explain themselves wherever they stand.
namespace innerpath {

struct GlossaryTerm {
    QStringList spellings; ///< the first is its name
    QString meaning;
    QString page; ///< of the manual, perhaps with #heading
};

[[nodiscard]] const std::vector<GlossaryTerm>& glossary();

struct TermInText {
    const GlossaryTerm* term;
    int start;
    int length;
};

/// The first mention of each, in the order of the text.
[[nodiscard]] std::vector<TermInText> termsIn(const QString& text);

/// Shows a card with the meanings of the first few terms in a text. Unlike a tooltip, it lets the pointer reach its
/// links. False if the text has none.
bool explainTerms(QWidget& owner, const QPoint& globalPosition, const QString& text);

/// Sent to the outermost ancestor of a widget whose card's link was clicked.
class ManualRequest : public QEvent {
public:
    explicit ManualRequest(QString page) : QEvent(static_cast<Type>(User + 2)), m_page(std::move(page)) {}
    [[nodiscard]] const QString& page() const { return m_page; }

private:
    QString m_page;
};

/// Plain text whose terms are underlined with dots, and explained on hover.
class TermLabel : public QLabel {
public:
    /// Each term's box, in the label.
    [[nodiscard]] std::vector<std::pair<QRectF, const GlossaryTerm*>> termBoxes() const;

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
};

} // namespace innerpath
