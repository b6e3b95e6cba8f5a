#include "core/scene/scene.h"

#include <algorithm>

namespace innerpath {
namespace {

template <typename Enum>
bool chooseByName(Enum& field, std::span<const std::string_view> names, const std::string& word) {
    const auto name = std::ranges::find(names, word);
    field = name == names.end() ? field : static_cast<Enum>(name - names.begin());
    return name != names.end();
}

} // namespace

std::vector<Interval> ViewState::visibleRanges() const {
    std::vector<Interval> visible = ranges;
    if (window && horizontal < std::ssize(visible)) {
        visible[horizontal] = window->x;
    }
    if (window && vertical < std::ssize(visible)) {
        visible[vertical] = window->y;
    }
    return visible;
}

bool applySwitch(ViewState& view, std::span<const std::pair<std::string_view, bool ViewState::*>> switches,
                 const std::string& word) {
    const std::string name = word.starts_with("no_") ? word.substr(3) : word;
    const auto found = std::ranges::find(switches, name, &std::pair<std::string_view, bool ViewState::*>::first);
    if (found != switches.end()) {
        view.*found->second = name == word;
    }
    return found != switches.end();
}

bool applyViewWord(ViewState& view, const std::string& word) {
    return applySwitch(view, viewSwitches, word) || chooseByName(view.kind, viewNames, word) ||
           chooseByName(view.surface, surfaceNames, word) || chooseByName(view.colouring, colouringNames, word);
}

bool ViewState::checksPointOf(const Problem& problem) const {
    return (kind == ViewKind::Landscape || kind == ViewKind::Space) &&
           std::ssize(checkedPoint) == problem.variableCount() && !obstacleToChecking(problem);
}

std::optional<std::string> obstacleToChecking(const Problem& problem) {
    if (problem.variableCount() <= 3 && problem.constraintCount() <= 40) {
        return std::nullopt;
    }
    return "a checked point is drawn for up to 3 variables and 40 constraints; the subcommand check takes any problem";
}

} // namespace innerpath
