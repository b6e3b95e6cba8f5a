#include "ui/window/input_filter.h"

#include <QApplication>
#include <QKeyEvent>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QWidget>

namespace innerpath {
namespace {

class DirectStyle : public QProxyStyle {
public:
    DirectStyle() : QProxyStyle("Fusion") {}

    /// Fusion outlines in a darker shade of the window, which cannot be seen in a dark theme.
    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        const bool isFramed =
            element == PE_IndicatorCheckBox || (element == PE_FrameLineEdit && (option->state & State_HasFocus) == 0);
        if (isFramed && option->palette.window().color().lightness() < 128) {
            painter->save();
            painter->setPen(option->palette.mid().color().lighter(150));
            painter->setBrush(Qt::NoBrush);
            painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
            painter->restore();
        }
    }

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* result) const override {
        switch (hint) {
        case SH_Slider_AbsoluteSetButtons: return Qt::LeftButton;
        case SH_ItemView_ActivateItemOnSingleClick: return 0;
        default: return QProxyStyle::styleHint(hint, option, widget, result);
        }
    }
};

bool worksControl(const QObject* control, const QKeyEvent& event) {
    const bool navigates = (event.key() >= Qt::Key_Home && event.key() <= Qt::Key_PageDown) &&
                           !event.modifiers().testFlag(Qt::ControlModifier);
    const bool hasParts = control->inherits("QAbstractItemView") || control->inherits("QComboBox");
    return (navigates && (hasParts || control->inherits("QSlider") || control->inherits("QTabBar"))) ||
           (event.key() == Qt::Key_Space && (hasParts || control->inherits("QAbstractButton")));
}

} // namespace

InputFilter::InputFilter() {
    if (dynamic_cast<DirectStyle*>(QApplication::style()) == nullptr) {
        QApplication::setStyle(new DirectStyle);
    }
    QCoreApplication::instance()->installEventFilter(this);
}

bool InputFilter::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::ShortcutOverride && worksControl(watched, dynamic_cast<const QKeyEvent&>(*event))) {
        event->accept();
        return true;
    }
    if (event->type() == QEvent::Wheel && (watched->inherits("QSlider") || watched->inherits("QComboBox")) &&
        !qobject_cast<QWidget*>(watched)->hasFocus()) {
        event->ignore();
        return true;
    }
    return false;
}

} // namespace innerpath
