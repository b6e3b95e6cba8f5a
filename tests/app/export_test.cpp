#include "tests/app/shell.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QDir>
#include <QImage>
#include <QImageReader>
#include <QXmlStreamReader>

namespace innerpath::testing {

/// Exported files are opened by other programs, and compared with the bitmap that the window shows.
class ExportTest : public QObject {
    Q_OBJECT

    Shell m_shell;

    /// The mean difference of the colours, from 0 to 255, once fine lines have been blurred away.
    static double differenceOf(const QImage& left, const QImage& right) {
        const QSize size(100, 66);
        const QImage first = left.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
        const QImage second = right.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
        double sum = 0.0;
        for (int i = 0; i < size.width() * size.height(); ++i) {
            const QRgb one = first.pixel(i % size.width(), i / size.width());
            const QRgb other = second.pixel(i % size.width(), i / size.width());
            sum += std::abs(qRed(one) - qRed(other)) + std::abs(qGreen(one) - qGreen(other)) +
                   std::abs(qBlue(one) - qBlue(other));
        }
        return sum / (3.0 * size.width() * size.height());
    }

    void succeed(const QString& command) const {
        const Reply reply = m_shell.run(command);
        QVERIFY2(reply.exitCode == 0, qPrintable(command + ": " + reply.errors));
    }

    [[nodiscard]] QImage image(const QString& name) const { return QImage(m_shell.pathOf(name)); }

private slots:
    void vectorFilesLookLikeTheBitmap_data() {
        QTest::addColumn<QString>("arguments");
        for (const char* arguments :
             {"rosenbrock-disc --iteration 3", "sphere-plane --view 3d", "rosenbrock-disc --view 3d",
              "wachter-biegler --method textbook --view basins --grid 40x30", "hs012 --view convergence"}) {
            QTest::newRow(arguments) << arguments;
        }
    }

    void vectorFilesLookLikeTheBitmap() {
        const QFETCH(QString, arguments);
        for (const char* ending : {"png", "svg", "pdf"}) {
            succeed("innerpath render " + arguments + " --size 900x600 -o a." + ending);
        }
        succeed("rsvg-convert a.svg -o svg.png && pdftoppm -r 96 -png -singlefile a.pdf pdf");
        QImage blank(9, 6, QImage::Format_RGB32);
        blank.fill(Qt::white);
        const double ink = differenceOf(image("a.png"), blank);
        QVERIFY(ink > 2.0);
        for (const char* converted : {"svg.png", "pdf.png"}) {
            QCOMPARE(image(converted).size(), QSize(900, 600));
            VERIFY_NEAR(differenceOf(image("a.png"), image(converted)), 0.0, std::min(0.4 * ink, 4.0));
        }
        QCOMPARE(m_shell.run("grep -c '<image' a.svg; pdfimages -list a.pdf | wc -l").output, "0\n2\n");
    }

    void noOutputReplacesAnInput_data() {
        QTest::addColumn<QString>("command");
        QTest::newRow("the log") << "innerpath render maratos --iterates mine.csv -o mine.csv";
        QTest::newRow("another path") << "mkdir d; innerpath render maratos --iterates mine.csv -o d/../mine.csv";
        QTest::newRow("a link") << "ln -s mine.csv l.json; innerpath render maratos --iterates mine.csv -o l.json";
        QTest::newRow("a hard link") << "ln mine.nlp h.nlp; innerpath render mine.nlp -o h.nlp";
        QTest::newRow("standard input") << "innerpath render - -o mine.nlp < mine.nlp";
        QTest::newRow("a frame") << "ln -s mine.nlp f-0002.png; innerpath render mine.nlp --frames -o f.png";
        QTest::newRow("a handout's picture")
            << "ln -s mine.nlp w-picture-1.pdf; innerpath render mine.nlp --worked --iteration 0 -o w.tex";
    }
    void noOutputReplacesAnInput() {
        QFETCH(const QString, command);
        const Shell shell;
        shell.write("mine.csv", "x1,x2\n1,2\n1,0\n");
        shell.write("mine.nlp", "min x^4 + y^2\nstart (1, 1)\n");
        const Reply reply = shell.run(command);
        QCOMPARE(reply.exitCode, 2);
        VERIFY_CONTAINS(reply.errors, "being read");
        QCOMPARE(shell.run("cat mine.csv mine.nlp").output, "x1,x2\n1,2\n1,0\nmin x^4 + y^2\nstart (1, 1)\n");
    }

    void framesAreNeverMixedWithAnOlderSequence() {
        const Shell shell;
        const auto frames = [&shell] {
            return QDir(shell.pathOf("")).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
        };
        const QString render = "innerpath render maratos --size 90x64 --frames -o f.png";
        QCOMPARE(shell.run(render + " --set max_iter=1").errors, "");
        const QStringList shorter = frames();
        QCOMPARE(shell.run(render).errors, "");
        QVERIFY(frames().size() > shorter.size());
        shell.write("f-2024.png", "a photo");
        const Reply reply = shell.run(render + " --set max_iter=1");
        QCOMPARE(reply.exitCode, 0);
        QCOMPARE(frames(), shorter + QStringList{"f-2024.png"});
        VERIFY_CONTAINS(reply.errors, "older, longer sequence");
        VERIFY_CONTAINS(reply.errors, "f-2024.png is older");
    }

    void theGifEndsOnTheLastPicture() {
        for (const char* output : {"run.gif", "last.png", "frame.png --frames"}) {
            succeed(QString("innerpath render maratos --size 450x300 -o ") + output);
        }
        QImageReader movie(m_shell.pathOf("run.gif"));
        QCOMPARE(movie.imageCount(), QDir(m_shell.pathOf("")).entryList({"frame-*.png"}).size());
        QVERIFY(movie.imageCount() > 10);
        QVERIFY(image("frame-0000.png") != image("last.png"));
        QImage shown;
        for (int frame = movie.imageCount(); frame > 0; --frame) {
            QVERIFY(movie.read(&shown));
        }
        VERIFY_NEAR(differenceOf(shown, image("last.png")), 0.0, 1.0);
    }

    void usersTextStaysText() {
        for (const QString title : {"<b>&\"50%_", "=1+1"}) {
            m_shell.write("text.nlp", ("title: " + title +
                                       "\nmin (x_a - 1)^2 + y^2\ndraw label \"<i>&\" at (0.5, 0.3)\nstart (0, 1)")
                                          .toUtf8());
            for (const char* ending : {"svg", "pdf", "csv", "tex", "json"}) {
                succeed(QString("innerpath render text.nlp -o text.") + ending);
            }
            QStringList texts;
            QXmlStreamReader svg(m_shell.run("cat text.svg").output);
            while (!svg.atEnd()) {
                if (svg.readNext() == QXmlStreamReader::Characters) {
                    texts << svg.text().toString();
                }
            }
            QVERIFY(!svg.hasError());
            QVERIFY(texts.contains(title));
            QVERIFY(texts.contains("<i>&"));
            VERIFY_CONTAINS(m_shell.run("pdftotext text.pdf -").output, title);
            QVERIFY(m_shell.run("cat text.csv").output.startsWith("k,x_a,y,f,"));
            VERIFY_CONTAINS(m_shell.run("cat text.tex").output,
                            title == "=1+1" ? "{=1+1: " : R"(\textless{}b\textgreater{}\&\texttt{\char34}50\%\_)");
            VERIFY_CONTAINS(m_shell.run("cat text.tex").output, R"(x\_a)");
        }
    }

    void anSvgIsWellFormedAndNamesFontsThatBrowsersKnow() {
        m_shell.write("bell.nlp", "min x^2 + y^2");
        succeed("innerpath render bell.nlp --title 'a\001b\033' --with-problem -o bell.svg");
        QSet<QString> generics;
        QXmlStreamReader svg(m_shell.run("cat bell.svg").output);
        while (!svg.atEnd()) {
            if (svg.readNext() == QXmlStreamReader::StartElement && svg.attributes().hasAttribute("font-family")) {
                const QString families = svg.attributes().value("font-family").toString();
                QVERIFY2(!families.contains("Sans Serif"), qPrintable(families));
                generics << families.section(", ", -1);
            }
        }
        QVERIFY2(!svg.hasError(), qPrintable(svg.errorString()));
        QCOMPARE(generics, (QSet<QString>{"serif", "sans-serif"}));
    }

    void aFailedWriteKeepsTheOldFile_data() {
        QTest::addColumn<QString>("output");
        QTest::addColumn<QString>("file");
        for (const char* name : {"old.csv", "old.tex", "old.json", "old.png", "old.svg", "old.pdf", "old.gif"}) {
            QTest::newRow(name) << name << name;
        }
        QTest::newRow("frames") << "old.png --frames"
                                << "old-0000.png";
    }

    void aFailedWriteKeepsTheOldFile() {
        QFETCH(const QString, output);
        QFETCH(const QString, file);
        for (const char* blocks : {"0", "1"}) { // RLIMIT_FSIZE, in blocks of 512 bytes
            m_shell.write(file, "last week's");
            const Reply reply = m_shell.run(
                QStringLiteral("ulimit -f %1; innerpath render hs012 --size 200x150 -o %2").arg(blocks, output));
            QCOMPARE(reply.exitCode, 2);
            VERIFY_CONTAINS(reply.errors, file + ": cannot be written: File too large");
            QCOMPARE(m_shell.run("cat " + file + "*").output, "last week's");
        }
    }

    void outputThatCannotBeWrittenIsAnError() {
        for (const char* command : {"solve hs012", "solve hs012 --json", "basins hs012", "methods", "--help"}) {
            const Reply reply = m_shell.run(QStringLiteral("ulimit -f 0; innerpath %1 > out.txt").arg(command));
            QCOMPARE(reply.exitCode, 2);
            VERIFY_CONTAINS(reply.errors, "could not be written");
        }
    }

    void renderTakesScenesAndIterates() {
        const QString scene = QString::fromStdString(sourcePath("tests/data/formats/scene-1.innerpath").string());
        succeed("innerpath render '" + scene + "' -o scene.pdf");
        VERIFY_CONTAINS(m_shell.run("pdftotext scene.pdf -").output, "fork at 3");
        succeed("innerpath render maratos --method qp-free -o theirs.csv && innerpath render maratos --iterates "
                "theirs.csv -o both.pdf");
        const QString words = m_shell.run("pdftotext both.pdf -").output;
        QVERIFY(words.contains("theirs.csv"));
        QVERIFY(words.contains("null-space"));
    }
};

INNERPATH_SUITE("export", ExportTest)

} // namespace innerpath::testing

#include "export_test.moc"
