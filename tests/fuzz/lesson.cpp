#include "core/io/file_error.h"
#include "core/io/lesson_file.h"
#include "core/text/prose.h"
#include "tests/fuzz/targets.h"

namespace innerpath::testing {

void exerciseLessonReader(std::string_view bytes) {
    const std::string text = decodeText(bytes);
    for (const ProseBlock& block : readProse(text)) {
        for (const ProseSpan& span : block.spans) {
            require(!span.text.empty(), "no empty span");
            require(span.isFormula || text.find(span.text) != std::string::npos || text.find('*') != std::string::npos,
                    "words as they were typed");
        }
    }
    try {
        require(!readLesson(text, [](const std::string&) { return std::nullopt; }).pages.empty(), "a page");
    } catch (const FileError& error) {
        require(*error.what() != 0, "a cause");
    }
}

} // namespace innerpath::testing
