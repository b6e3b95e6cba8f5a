#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/style/shaped_text.h"

namespace innerpath::testing {
namespace {

class PaintedWidget : public QWidget {
public:
    explicit PaintedWidget(std::function<void(QPainter&)> paint) : m_paint(std::move(paint)) { resize(300, 60); }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        m_paint(painter);
    }

private:
    std::function<void(QPainter&)> m_paint;
};

/// Not by grab(), whose painter would be that of a pixmap.
QImage paintedOnScreen(const std::function<void(QPainter&)>& paint) {
    PaintedWidget widget(paint);
    widget.show();
    widget.repaint();
    QCoreApplication::processEvents();
    return widget.screen()->grabWindow(widget.winId()).toImage();
}

} // namespace

class ShapedTextTest : public QObject {
    Q_OBJECT

private slots:
    void keptTextsLookLikeFreshOnes() {
        const QRectF box(10.3, 7.6, 270.5, 41.0);
        const QImage blank = paintedOnScreen([](QPainter& /*painter*/) {});
        for (const double size : {0.8, 1.0, 1.6}) {
            const QFont font = Theme::light().figureFont(size, size > 1.0);
            for (const QString text : {"x² + y² ≤ 2", " AVA <b>&amp;", "two\nlines", "שלום 1"}) {
                QCOMPARE(widthOf(text, font), QFontMetricsF(font).horizontalAdvance(text));
                for (const Qt::Alignment alignment : {Qt::AlignLeft, Qt::AlignHCenter, Qt::AlignRight}) {
                    const QImage fresh = paintedOnScreen([&](QPainter& painter) {
                        painter.setFont(font);
                        painter.drawText(box, static_cast<int>(alignment | Qt::AlignVCenter) | Qt::TextDontClip, text);
                    });
                    QVERIFY(fresh != blank);
                    QCOMPARE(paintedOnScreen([&](QPainter& painter) {
                                 painter.setFont(font);
                                 drawShaped(painter, box, alignment, text);
                             }),
                             fresh);
                }
            }
        }
    }

    void aTextThatIsLongerThanAllThatIsKeptIsStillFitted() {
        const QFont font = Theme::light().figureFont();
        const QString fitted = fittedTo(100.0, QString(20'000, 'x'), font);
        QVERIFY(fitted.startsWith("xx"));
        QVERIFY(fitted.endsWith("…"));
        QVERIFY(QFontMetricsF(font).horizontalAdvance(fitted) <= 100.0);
    }
};

INNERPATH_SUITE("shaped_text", ShapedTextTest)

} // namespace innerpath::testing

#include "shaped_text_test.moc"
