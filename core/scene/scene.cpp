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

bool applyViewWord(ViewState& view, const std::string& word) {
    for (const auto& [name, member] : viewSwitches) {
        if (word == name || word == "no_" + std::string(name)) {
            view.*member = word == name;
            return true;
        }
    }
    return chooseByName(view.kind, viewNames, word) || chooseByName(view.surface, surfaceNames, word) ||
           chooseByName(view.colouring, colouringNames, word);
}

} // namespace innerpath
