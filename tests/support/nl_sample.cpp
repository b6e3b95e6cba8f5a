#include "tests/support/nl_sample.h"

#include "core/text/strings.h"
#include "tests/support/problems.h"

#include "core/text/encoding.h"
#include <bit>

namespace innerpath::testing {
namespace {

constexpr std::string_view header =
    "3 1 1 0\t# a sample\n 3 4 1 1 1\n 2 1\n 0 0\n 1 3 1\n 0 0 0 1\n 0 0 0 0 0\n 8 3\n 0 0\n 0 0 0 0 2\n";

/// Records end with a semicolon. A key stands apart, with a colon. A real number has a point.
constexpr std::string_view records =
    "C: 0;o: 5;v: 0;n: 2.0;C: 1;o: 44;v: 0;C: 2;n: 0.0;C: 3;n: 0.0;"
    "V: 3 1 0;0 2.0;o: 5;v: 1;n: 2.0;V: 4 0 0;o: 2;v: 3;v: 2;"
    "O: 0 1;o: 16;o: 54;4;o: 5;o: 1;v: 0;n: 1.0;n: 2.0;o: 5;o: 0;v: 1;n: -2.0;n: 2.0;o: 3;v: 4;l: 10;o: 2;v: 2;v: 2;"
    "x: 2;0 0.5;2 0.25;r:;0: 1.0 3.0;4: -0.5;2: -7.0;3:;b:;3:;1: 9.0;0: 0.0 5.0;k: 2;4;7;"
    "J: 0 3;0 0.0;1 1.0;2 1.0;J: 1 2;0 0.0;1 -1.0;J: 2 2;0 1.0;1 1.0;J: 3 1;0 4.0;G: 0 3;0 0.0;1 0.0;2 3.0";

template <typename Number>
std::string bytesOf(Number number) {
    const std::array bytes = std::bit_cast<std::array<char, sizeof number>>(number);
    return {bytes.begin(), bytes.end()};
}

} // namespace

std::string sampleNl(NlEncoding encoding) {
    if (encoding == NlEncoding::Text) {
        std::string text = "g" + std::string(header);
        for (const std::string_view record : split(records, ';')) {
            const bool isBound = isDigit(record.front());
            text += replaceAll(replaceAll(std::string(record), ": ", isBound ? " " : ""), ":", "") + "\n";
        }
        return text;
    }
    std::string bytes = "gbzh"[static_cast<std::size_t>(encoding)] + std::string(header);
    const std::string words = replaceAll(std::string(records), ";", " ");
    std::string_view previous;
    for (const std::string_view word : split(words, ' ')) {
        const std::string number(word);
        if (word.ends_with(':')) {
            bytes += word.front();
        } else if (word.find('.') != std::string::npos) {
            bytes += bytesOf(std::stod(number));
        } else if (previous == "o:" && encoding != NlEncoding::Binary) {
            bytes += bytesOf(static_cast<std::int16_t>(std::stoi(number)));
        } else {
            bytes += encoding == NlEncoding::LongCounts && previous != "l:" ? bytesOf<std::int64_t>(std::stoi(number))
                                                                            : bytesOf<std::int32_t>(std::stoi(number));
        }
        previous = word;
    }
    return bytes;
}

Vector sampleNlValues(const Vector& x) {
    const double a = x[0];
    const double b = x[1];
    const double c = x[2];
    const double range = a * a + b + c;
    return vectorOf({3 * c - (a - 1) * (a - 1) - (b - 2) * (b - 2) - (2 * a + b * b) * c / 10 - c * c, range - 1,
                     3 - range, std::exp(a) - b + 0.5, a + b + 7, 9 - b, c, 5 - c});
}

} // namespace innerpath::testing
