#include "ui/style/shaped_text.h"

#include <QCache>
#include <QCoreApplication>
#include <QTextLayout>

namespace innerpath {
namespace {

struct ShapedText {
    std::optional<double> width;
    std::optional<QTextLayout> layout;
};

using ShapedTexts = QCache<std::pair<QFont, QString>, ShapedText>;

ShapedTexts& shapedTexts() {
    constexpr qsizetype maxCharacters = 8000;
    static ShapedTexts texts(maxCharacters);
    return texts;
}

/// Valid until the next call.
ShapedText& shaped(const QString& text, const QFont& font) {
    [[maybe_unused]] static const bool isClearedInTime = [] { // fonts must not outlive the application
        qAddPostRoutine([] { shapedTexts().clear(); });
        return true;
    }();
    ShapedTexts& texts = shapedTexts();
    ShapedText* known = texts.object({font, text});
    if (known == nullptr) {
        texts.insert({font, text}, new ShapedText, std::min(20 + text.size(), texts.maxCost()));
        known = texts.object({font, text});
    }
    return *known;
}

bool isOneLineFromTheLeft(const QString& text) {
    constexpr char16_t variantSeparator = 0x9C; // after which Qt expects a shorter form of the text
    const auto breaksOrTabs = [](QChar character) {
        return character < u' ' || character == QChar::LineSeparator || character.unicode() == variantSeparator;
    };
    return !text.isEmpty() && !text.isRightToLeft() && std::ranges::none_of(text, breaksOrTabs);
}

} // namespace

double widthOf(const QString& text, const QFont& font) {
    std::optional<double>& width = shaped(text, font).width;
    if (!width) {
        width = QFontMetricsF(font).horizontalAdvance(text);
    }
    return *width;
}

QString fittedTo(double width, const QString& text, const QFont& font, Qt::TextElideMode cut) {
    return widthOf(text, font) <= width ? text : QFontMetricsF(font).elidedText(text, cut, width);
}

void drawShaped(QPainter& painter, const QRectF& box, Qt::Alignment alignment, const QString& text) {
    if (painter.device()->devType() != QInternal::Widget || !isOneLineFromTheLeft(text)) {
        painter.drawText(box, static_cast<int>(alignment | Qt::AlignVCenter) | Qt::TextDontClip, text);
        return;
    }
    std::optional<QTextLayout>& layout = shaped(text, painter.font()).layout;
    if (!layout) {
        layout.emplace(text, painter.font());
        layout->setCacheEnabled(true);
        layout->beginLayout();
        layout->createLine();
        layout->endLayout();
    }
    const QTextLine line = layout->lineAt(0);
    const double fraction = alignment == Qt::AlignLeft ? 0.0 : (alignment == Qt::AlignRight ? 1.0 : 0.5);
    line.draw(&painter, box.topLeft() + QPointF(fraction * (box.width() - line.horizontalAdvance()),
                                                0.5 * (box.height() - line.ascent() - line.descent())));
}

} // namespace innerpath
