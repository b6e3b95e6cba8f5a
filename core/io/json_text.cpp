#include "core/io/json_text.h"

#include "core/io/file_error.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {

bool looksLikeJson(std::string_view text) {
    text = trimmed(text);
    return text.starts_with('{') && trimmed(text.substr(1)).starts_with('"');
}

Json parseJson(std::string_view text) {
    try {
        // The library copies nested values by recursion, so depth is refused while parsing.
        return Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
            return depth < 32 ? true : throw FileError("the file is damaged: it nests more than 32 deep");
        });
    } catch (const Json::parse_error& error) {
        const std::string_view before = text.substr(0, std::max<std::size_t>(error.byte, 1) - 1);
        const std::size_t column = fromUtf8(before.substr(before.rfind('\n') + 1)).size() + 1;
        throw FileError(error.byte > text.size() ? "the file is damaged: it ends too early"
                                                 : "the file is damaged: this is not valid JSON",
                        static_cast<int>(std::ranges::count(before, '\n')) + 1, static_cast<int>(column));
    } catch (const Json::out_of_range&) {
        throw FileError("the file is damaged: it holds a number beyond double precision");
    }
}

} // namespace innerpath
