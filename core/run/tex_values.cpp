#include "core/run/tex_values.h"

#include "core/run/phase.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {

std::string texValue(const std::string& numbers) {
    return "\\value{" + replaceAll(withPowersOfTen(numbers), "undefined", "\\text{undefined}") + "}";
}

std::string texNumber(double value, int digits) {
    return texValue(formatNumber(value, digits));
}

std::string texVector(const Vector& vector) {
    return vector.size() == 1 ? texNumber(vector[0])
                              : texValue(formatVector(vector, digitsInFormula, maxEntriesInFormula));
}

std::string texMatrix(const Matrix& matrix) {
    if (std::max(matrix.rows(), matrix.cols()) > maxEntriesInFormula) {
        return "\\value{\\text{" + std::to_string(matrix.rows()) + " × " + std::to_string(matrix.cols()) +
               ", under Values}}";
    }
    std::vector<std::string> rows;
    for (Index row = 0; row < matrix.rows(); ++row) {
        std::vector<std::string> entries;
        for (const double value : matrix.row(row)) {
            entries.push_back(formatNumber(value, digitsInFormula));
        }
        rows.push_back(join(entries, " & "));
    }
    return texValue(matrix.size() == 1 ? rows.front() : "\\matrix{" + join(rows, " ; ") + "}");
}

std::string texConstraints(const IndexList& constraints) {
    std::vector<std::string> numbers;
    for (const Index i : constraints) {
        if (std::ssize(numbers) == 2 * maxEntriesInFormula) {
            numbers.emplace_back("…");
            break;
        }
        numbers.push_back(std::to_string(i + 1));
    }
    return texValue(numbers.empty() ? "∅" : "\\{" + join(numbers, ", ") + "\\}");
}

} // namespace innerpath
