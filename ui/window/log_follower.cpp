#include "ui/window/log_follower.h"

#include "core/text/strings.h"
#include "ui/style/controls.h"
#include "ui/system/files.h"

#include <QFileInfo>

namespace innerpath {

LogFollower::LogFollower(QObject& owner, Workbench& workbench) : QObject(&owner), m_workbench(workbench) {}

void LogFollower::stop() {
    m_path.clear();
    m_job.cancel();
    m_watch.watch({});
}

void LogFollower::open(const QString& path) {
    const Document& document = m_workbench.document();
    if (!document.solution() || document.isBroken()) {
        m_workbench.notify(
            {QFileInfo(path).fileName() + ": type the problem first, so that the iterates can be shown on it",
             Notice::Tone::Bad});
        return;
    }
    read(QFileInfo(path).absoluteFilePath(), false);
}

void LogFollower::reload() {
    const Document& document = m_workbench.document();
    if (std::ranges::count(document.scene().runs, QFileInfo(m_path).fileName().toStdString(), &RunSpec::source) == 0) {
        stop();
        return;
    }
    if (m_job.isBusy() || document.isBusy()) {
        m_watch.checkSoon();
    } else if (document.solution() && QFileInfo(m_path).size() > 0) { // a program that starts again first empties it
        read(m_path, true);
    }
}

void LogFollower::read(const QString& path, bool isUpdate) {
    m_job.submit([this, path, isUpdate, problem = m_workbench.run()->request.problem](const CancelToken& /*cancel*/,
                                                                                      const Deliver& deliver) {
        try {
            std::vector<std::string> remarks;
            const RunSpec imported = loadIterates(path, *problem, remarks, isUpdate);
            deliver([this, path, isUpdate, imported, words = toQt(join(remarks, " "))] {
                if (std::exchange(m_complaint, words) != words || !isUpdate) {
                    m_workbench.notify({words, Notice::Tone::Warning});
                }
                if (isUpdate) {
                    m_workbench.document().dispatch(session::LogChanged{imported});
                    return;
                }
                stop();
                m_path = path;
                m_watch.watch({path});
                m_workbench.setOtherInputs(m_workbench.otherInputs() + QStringList{path});
                m_workbench.document().dispatch(session::LogOpened{imported});
            });
        } catch (const FileError& error) {
            deliver([this, isUpdate, words = toQt(error.located(QFileInfo(path).fileName().toStdString()))] {
                m_complaint = words;
                m_workbench.notify(
                    {words + (isUpdate ? ". The picture shows the log as it last was." : ""), Notice::Tone::Bad});
            });
        }
    });
}

} // namespace innerpath
