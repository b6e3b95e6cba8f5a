#include "tests/app/shell.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QJsonArray>

namespace innerpath::testing {

/// The method `filter` against the real Ipopt.
class AgreementTest : public QObject {
    Q_OBJECT

    Shell m_shell;

    [[nodiscard]] QJsonObject solved(const QString& words) const {
        return m_shell.run("innerpath solve " + words + " --json --trace").json();
    }

    /// The first iteration at which a coordinate differs by more than share·max(1, its size), or -1 if none does.
    [[nodiscard]] qsizetype partingOf(const QString& words, double fraction = 1e-5) const {
        const QJsonArray ours = solved(words + " --method filter")["trace"].toArray();
        const QJsonArray theirs = solved(words + " --method ipopt")["trace"].toArray();
        for (qsizetype k = 0; k < std::max(ours.size(), theirs.size()); ++k) { // a run that has ended stays put
            const QJsonArray x = ours[std::min(k, ours.size() - 1)]["x"].toArray();
            const QJsonArray reference = theirs[std::min(k, theirs.size() - 1)]["x"].toArray();
            for (qsizetype j = 0; j < x.size(); ++j) {
                const double value = reference[j].toDouble();
                if (!(std::abs(x[j].toDouble() - value) <= fraction * std::max(1.0, std::abs(value)))) {
                    return k;
                }
            }
        }
        return -1;
    }

private slots:
    void initTestCase() {
        if (solved("maratos --method ipopt")["status"] != "optimal") {
            QSKIP("Ipopt is not installed");
        }
    }

    void theFirstFiveIteratesAgree_data() {
        QTest::addColumn<QString>("options");
        QTest::newRow("defaults") << "";
        QTest::newRow("others") << "--set mu_init=2 --set mu_linear_decrease_factor=0.5 --set "
                                   "mu_superlinear_decrease_power=1.2 --set bound_push=0.005 --set max_soc=0 --set "
                                   "nlp_scaling_method=none";
    }

    void theFirstFiveIteratesAgree() {
        QFETCH(const QString, options);
        QStringList early;
        QStringList late;
        for (const std::string& name : problemNames("hs")) {
            if (const qsizetype k = partingOf(asQString(name) + " " + options); k >= 0) {
                (k <= 5 ? early : late) << asQString(name) + " at " + QString::number(k);
            }
        }
        qInfo("They part early on: %s. Later on: %s.", qPrintable(early.join(", ")), qPrintable(late.join(", ")));
        QVERIFY(early.size() <= 2);
        QVERIFY(late.size() <= 6);
    }

    void theyAgreeThroughRestoration() {
        for (const char* words : {"wachter-biegler", "wachter-biegler --param a=1 --param b=1", "burke-han"}) {
            QVERIFY2(partingOf(words) == -1, words);
        }
        const qsizetype parting = partingOf("infeasible-isolated --start=0.5,0.5");
        qInfo() << "On infeasible-isolated they first differ at" << parting;
        QVERIFY(parting == -1 || parting > 6);               // there only the largest residual has fallen by a tenth
        QCOMPARE(partingOf("infeasible-nactive", 2e-4), -1); // Ipopt 3.11 and 3.14 differ by 1e-4 themselves
    }
};

INNERPATH_SUITE("agreement", AgreementTest)

} // namespace innerpath::testing

#include "agreement_test.moc"
