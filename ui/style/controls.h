#pragma once

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

// Small builders that keep the panels alike, and users' text from being read as markup.
namespace innerpath {

[[nodiscard]] inline QString toQt(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// A number with a true minus sign, for pictures.
[[nodiscard]] QString shownNumber(double value, int digits = 4);
/// Tooltips guess at markup, so plain text must be escaped for them. It also wraps then.
[[nodiscard]] QString asToolTip(const QString& text);

enum class LabelRole { Body, Heading, Aside };
/// Plain text that wraps, and explains its terms.
[[nodiscard]] QLabel* makeLabel(const QString& text = {}, LabelRole role = LabelRole::Body);
[[nodiscard]] QToolButton* makeButton(QAction* action);
[[nodiscard]] QToolButton* makeButton(const QString& text, const QString& help = {});
/// A button with an arrow, which shows and hides a part. That starts hidden.
[[nodiscard]] QToolButton* makeFold(const QString& text, QWidget& part);
/// Names a control for screen readers and tests. A click does not focus it, so Space and the arrows keep playing.
template <typename Widget>
Widget* named(Widget* widget, const QString& name, Qt::FocusPolicy focus = Qt::TabFocus) {
    widget->setAccessibleName(name);
    widget->setObjectName(name);
    widget->setFocusPolicy(focus);
    return widget;
}

QVBoxLayout* makeColumn(QWidget* parent, int margin = 8, int spacing = 6);
/// A null entry is a stretch.
[[nodiscard]] QHBoxLayout* makeRow(std::initializer_list<QWidget*> widgets, int spacing = 4);
/// Scrolls vertically only.
[[nodiscard]] QWidget* scrolling(QWidget* content);
/// Controls that are made late come last in the order of the Tab key. This puts a panel's own after its first.
void keepTabOrder(QWidget& first, QWidget& panel);
/// Removes the widgets of a layout. They are deleted later, since one of them may be asking for this.
void clearLayout(QLayout* layout);

} // namespace innerpath
