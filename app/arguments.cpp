#include "app/arguments.h"

#include "core/scene/overrides.h"
#include "core/text/strings.h"
#include "ui/system/files.h"

#include <QRegularExpression>

namespace innerpath {
namespace {

void refuse(const std::string& option, const std::optional<std::string>& problem) {
    if (problem) {
        throw usageError("--" + option + ": " + *problem);
    }
}

std::string located(const Diagnostic& diagnostic, const QString& file) {
    return FileError(diagnostic.message, diagnostic.span.line, diagnostic.span.column).located(file.toStdString());
}

void addRemarks(const std::vector<std::string>& remarks, const QString& file, Input& input) {
    for (const std::string& remark : remarks) {
        input.warnings.push_back(file.toStdString() + ": " + remark);
    }
}

} // namespace

CommandError usageError(const std::string& problem) {
    return CommandError{"innerpath: " + problem};
}

Arguments::Arguments(const QStringList& words, const QStringList& options, const QString& operand) {
    for (const QString& option : options) {
        m_options << option.section('=', 0, 0);
        const QStringList names =
            m_options.back() == "output" ? QStringList{"o", "output"} : QStringList{m_options.back()};
        m_parser.addOption({names, {}, option.endsWith('=') ? "value" : ""});
    }
    if (!m_parser.parse(words)) {
        throw usageError(m_parser.errorText().toStdString() + " See innerpath --help.");
    }
    const QStringList operands = m_parser.positionalArguments();
    const qsizetype wanted = operand.isEmpty() ? 0 : 1;
    if (operands.size() != wanted) {
        throw usageError(operands.size() < wanted ? words.front().toStdString() + " needs " + operand.toStdString() +
                                                        ". See innerpath --help."
                                                  : "unexpected argument " + inQuotes(operands[wanted].toStdString()));
    }
}

int Arguments::whole(const QString& name, int least, int most) const {
    bool isNumber = false;
    const int number = value(name).toInt(&isNumber);
    if (!isNumber || number < least || number > most) {
        throw usageError(QStringLiteral("--%1 must be a whole number from %2 to %3, not ")
                             .arg(name)
                             .arg(least)
                             .arg(most)
                             .toStdString() +
                         inQuotes(value(name).toStdString()));
    }
    return number;
}

QSize Arguments::size(const QString& name, int least, int most) const {
    const QRegularExpressionMatch match = QRegularExpression("^([0-9]{1,9})[xX×]([0-9]{1,9})$").match(value(name));
    const QSize size(match.captured(1).toInt(), match.captured(2).toInt());
    if (!match.hasMatch() || std::min(size.width(), size.height()) < least ||
        std::max(size.width(), size.height()) > most) {
        throw usageError(
            QStringLiteral("--%1 must be like 300x200, with each side within the limits of %2 and %3, not ")
                .arg(name)
                .arg(least)
                .arg(most)
                .toStdString() +
            inQuotes(value(name).toStdString()));
    }
    return size;
}

std::size_t Arguments::choice(const QString& name, std::span<const std::string_view> names) const {
    const std::size_t position = std::ranges::find(names, value(name).toLower().toStdString()) - names.begin();
    if (position == names.size()) {
        throw usageError("--" + name.toStdString() + " must be " + listInWords({names.begin(), names.end()}, "or") +
                         ", not " + inQuotes(value(name).toStdString()));
    }
    return position;
}

const Method& Arguments::method(const QString& name) {
    const Method* const found = findMethod(name.toStdString());
    if (found == nullptr) {
        throw usageError("there is no method " + inQuotes(name.toStdString()) + "; there are " +
                         listInWords(methodNames()));
    }
    return *found;
}

Configuration Arguments::configured(Configuration configuration) const {
    if (has("preset")) {
        static_cast<void>(choice("preset", std::array{std::string_view("paper")}));
        configuration.applyPaperPreset();
    }
    for (const QString& assignment : values("set")) {
        refuse("set", assignment.contains('=')
                          ? configuration.set(assignment.section('=', 0, 0).trimmed().toStdString(),
                                              assignment.section('=', 1).toStdString())
                          : inQuotes(assignment.toStdString()) + " is not of the form KEY=VALUE");
    }
    if (const std::string_view conflict = configuration.method().conflict(configuration); !conflict.empty()) {
        refuse("set", std::string(conflict));
    }
    return configuration;
}

ReadResult readOrThrow(const std::string& text, const QString& file) {
    ReadResult result = readProblem(text);
    if (result.error) {
        throw CommandError(located(*result.error, file));
    }
    return result;
}

void Arguments::refuseAllBut(const QStringList& names, const std::string& what) const {
    for (const QString& name : m_options) {
        if (has(name) && !names.contains(name)) {
            throw usageError("--" + name.toStdString() + " does not apply to " + what);
        }
    }
}

bool Arguments::namesLesson() const {
    if (kindOf(operand()) != FileKind::Lesson) {
        return false;
    }
    try {
        return readProblem(loadScene(operand()).text).error.has_value(); // a problem may have any ending
    } catch (const FileError&) {
        return true;
    }
}

Input loadInput(const Arguments& arguments) {
    QString file = arguments.operand();
    try {
        SceneOrigin origin;
        Input input{loadScene(file, &origin), {}, {}, {}, origin.paths};
        addRemarks(origin.remarks, file, input);
        const ReadResult result = readOrThrow(input.scene.text, file);
        for (const Diagnostic& warning : result.warnings) {
            input.warnings.push_back(origin.content == FileKind::Model ? file.toStdString() + ": " + warning.message
                                                                       : located(warning, file));
        }
        Overrides overrides;
        for (const QString& assignment : arguments.values("param")) {
            refuse("param", overrides.setParameter(assignment.toStdString(), *result.problem));
        }
        RunSpec& run = input.scene.runs.front();
        if (arguments.has("start")) {
            refuse("start", overrides.setStart(arguments.value("start").toStdString(), *result.problem));
            run.start = std::exchange(overrides.start, {});
        }
        input.scene.text = textWith(*result.problem, overrides);
        input.problem = overrides.isEmpty() ? result.problem : readOrThrow(input.scene.text, file).problem;
        input.start = std::exchange(run.start, {});

        const QString methodName = arguments.value("method");
        const Method& method = arguments.has("method") ? Arguments::method(methodName) : run.configuration.method();
        run = &method == &run.configuration.method() ? run : RunSpec{Configuration(method)};
        const bool judgesIteratesAlone = arguments.has("iterates") && !arguments.has("method");
        run.configuration = judgesIteratesAlone ? run.configuration : arguments.configured(run.configuration);
        for (const QString& other : arguments.values("compare")) {
            input.scene.runs.push_back({Configuration(Arguments::method(other))});
        }
        if (arguments.has("iterates")) {
            file = arguments.value("iterates");
            input.paths << file;
            std::vector<std::string> remarks;
            RunSpec imported = loadIterates(file, *input.problem, remarks);
            addRemarks(remarks, file, input);
            imported.configuration =
                judgesIteratesAlone ? arguments.configured(imported.configuration) : imported.configuration;
            input.start =
                input.start.empty() && !input.problem->hasStatedStart ? imported.iterates.front() : input.start;
            input.scene.runs.insert(input.scene.runs.begin(), std::move(imported));
        }
        if (input.scene.runs.size() > Scene::maxRuns()) {
            throw usageError("at most " + std::to_string(Scene::maxRuns()) + " runs can be compared");
        }
        return input;
    } catch (const FileError& error) {
        throw CommandError(error.located(file.toStdString()));
    }
}

} // namespace innerpath
