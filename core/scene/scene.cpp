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
