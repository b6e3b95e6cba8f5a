#include "core/io/scene_file.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"
#include "tests/support/window_driver.h"
#include "ui/editor/problem_editor.h"
#include "ui/system/files.h"

#include <QtWidgets>

#include <random>

namespace innerpath::testing {

/// Does random things to the real window, mostly without waiting for the last one to finish.
class Monkey {
public:
    Monkey(WindowDriver& driver, unsigned int seed) : m_driver(driver), m_random(seed) {
        // A deed may raise the question whether to save, which waits for an answer.
        QObject::connect(&m_answering, &QTimer::timeout, [this] {
            if (const QMessageBox* const box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget())) {
                box->button(below(2) == 0 ? QMessageBox::Discard : QMessageBox::Cancel)->click();
            }
        });
        m_answering.start(50);
    }

    void act() {
        const std::array<void (Monkey::*)(), 13> deeds = {
            &Monkey::edit,         &Monkey::edit,    &Monkey::drag,     &Monkey::drag,    &Monkey::command,
            &Monkey::command,      &Monkey::command, &Monkey::control,  &Monkey::control, &Monkey::control,
            &Monkey::switchMethod, &Monkey::load,    &Monkey::interfere};
        (this->*pick(deeds))();
        QTest::qWait(below(4) == 0 ? below(25) : 0);
    }

private:
    int below(qsizetype count) { return static_cast<int>(m_random() % static_cast<unsigned int>(count)); }
    template <typename List>
    typename List::value_type pick(const List& list) {
        return list[below(std::ssize(list))];
    }
    QPointF somewhere() { return QPoint(below(m_driver.figure().width()), below(m_driver.figure().height())); }

    void edit() {
        ProblemEditor& editor = *m_driver.window().findChild<ProblemEditor*>();
        QTextCursor cursor(editor.document());
        cursor.setPosition(below(editor.document()->characterCount()));
        if (below(3) == 0) {
            cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor, below(9));
        } else {
            cursor.movePosition(QTextCursor::EndOfBlock);
        }
        cursor.insertText(pick(QStringList{"", "(", "^9", " + x", " + w^2", "*1e200", "*1e-200", "/0", " - log(x1)",
                                           " + abs(y)", "\nx >= 1", "\nx1 = x2", "²", "𝑥", " + sqrt(x)"}));
        if (below(3) == 0) {
            editor.undo();
        }
    }

    void drag() {
        QPointF from = somewhere();
        const Frame& frame = m_driver.figure().frame();
        if (!frame.isEmpty() && frame.view().kind == ViewKind::Landscape && below(3) > 0) {
            from = m_driver.pixelOf(below(2) == 0 ? frame.run().request.start : frame.position(0));
        }
        from = QRectF(m_driver.figure().rect()).contains(from) && std::isfinite(from.manhattanLength()) ? from
                                                                                                        : somewhere();
        m_driver.sendMouse(QEvent::MouseButtonPress, from);
        for (int moves = below(4); moves > 0; --moves) {
            m_driver.sendMouse(QEvent::MouseMove, somewhere());
            QTest::qWait(below(3));
        }
        m_driver.sendMouse(QEvent::MouseButtonRelease, from);
        m_driver.sendMouse(QEvent::MouseMove, somewhere());
        QWheelEvent turn(from, from, {}, {0, 120 * (below(17) - 8)}, {}, {}, Qt::NoScrollPhase, false);
        QCoreApplication::sendEvent(&m_driver.figure(), &turn);
    }

    void command() {
        static const QRegularExpression opensDialog(
            "^(new|open|save|export|quit|gallery|manual|shortcuts|about|.*-page)");
        QAction* const action = pick(m_driver.window().actions());
        if (!opensDialog.match(action->objectName()).hasMatch()) {
            action->trigger();
        }
    }

    void control() {
        m_driver.window().docks().bringForward(
            pick(QStringList{"Solution", "Step", "Values", "Breakpoints", "Findings", "Charts", "Iterations", "Runs"}));
        QList<QWidget*> widgets = m_driver.window().findChildren<QWidget*>(QRegularExpression("."));
        widgets.removeIf(
            [](const QWidget* widget) { return !widget->isVisible() || widget->accessibleName().isEmpty(); });
        QWidget* const widget = pick(widgets);
        if (const QToolButton* const button = qobject_cast<QToolButton*>(widget);
            button != nullptr && button->menu() != nullptr) {
            return;
        }
        if (widget->inherits("QComboBox")) {
            QTest::keyClick(widget, below(2) == 0 ? Qt::Key_Up : Qt::Key_Down);
        } else if (QLineEdit* const field = qobject_cast<QLineEdit*>(widget)) {
            field->selectAll();
            QTest::keyClicks(
                field, pick(QStringList{"0", "0.3", "5", "-2", "1e300", "1e-300", "nan", "alpha < 1", "log(mu)"}));
            QTest::keyClick(field, Qt::Key_Return);
        } else {
            QAbstractScrollArea* const area = qobject_cast<QAbstractScrollArea*>(widget);
            QTest::mouseClick(area != nullptr ? area->viewport() : widget, Qt::LeftButton, {},
                              {below(widget->width() + 1), below(widget->height() + 1)});
        }
    }

    void switchMethod() {
        m_driver.document().dispatch(session::Configured{Configuration(allMethods()[below(std::ssize(allMethods()))])});
    }

    void load() {
        const std::string text =
            below(3) == 0 ? problemOf(pick(problemNames("cases")))->text : builtInProblems()[below(24)].text;
        m_driver.window().files().showScene({text, {{}}, below(2) == 0 ? ViewState() : m_driver.document().view()});
    }

    void interfere() {
        const double value = 0.01 * (below(400) - 100);
        switch (below(4)) {
        case 0: m_driver.document().dispatch(session::StopAsked{}); break;
        case 1: m_driver.window().resize(1000 + below(500), 600 + below(300)); break;
        case 2:
            m_driver.document().dispatch(session::Forked{{below(6), {{}, {{below(4), value}}, {}, {}, {}}, {}}});
            break;
        default: m_driver.document().dispatch(session::Forked{{below(6), {{{below(3), value}}, {}, {}, {}, {}}, {}}});
        }
    }

    WindowDriver& m_driver;
    std::mt19937 m_random;
    QTimer m_answering;
};

class MonkeyTest : public QObject {
    Q_OBJECT

private slots:
    /// INNERPATH_MONKEY_DEEDS and INNERPATH_MONKEY_SEED give a longer or another run.
    void theWindowStaysTrueToItsText() {
        const int deeds = std::max(600, qEnvironmentVariableIntValue("INNERPATH_MONKEY_DEEDS"));
        WindowDriver driver(WindowDriver::Opening::AsLaunched);
        Monkey monkey(driver, qEnvironmentVariableIntValue("INNERPATH_MONKEY_SEED"));
        Document& document = driver.document();
        int solved = 0;
        for (int deed = 1; deed <= deeds; ++deed) {
            monkey.act();
            if (deed % 20 != 0) {
                continue;
            }
            WindowDriver::waitUntil([&] { return !document.isBusy(); });
            const Scene scene = driver.workbench().snapshot();
            QVERIFY(readScene(writeScene(scene)) == scene);
            if (!document.isStale()) {
                QCOMPARE(driver.run().problem().text, scene.text);
                QVERIFY(document.solution()->specs == scene.runs);
                QVERIFY(clampedTo(driver.run(), driver.workbench().cursor()) == driver.workbench().cursor());
                ++solved;
            }
        }
        QVERIFY(solved > deeds / 100);
    }
};

INNERPATH_SUITE("monkey", MonkeyTest)

} // namespace innerpath::testing

#include "monkey_test.moc"
