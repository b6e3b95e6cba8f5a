#pragma once

#include "core/io/file_error.h"
#include "core/io/iterates_file.h"

// What the readers of the different layouts of a log share.
namespace innerpath {

/// A number, with the digits that it was printed with.
struct Printed {
    double value = 0.0;
    int decimals = 330;
    int significant = 17;
    bool hasExponent = false;

    /// Nothing unless the text is one finite number. Fortran's exponent D is read.
    [[nodiscard]] static std::optional<Printed> read(std::string text);
    /// Whether the text is nan or inf, as programs spell them.
    [[nodiscard]] static bool isNotFinite(std::string_view text);
    /// Under MATLAB's common factor.
    [[nodiscard]] Printed times(double factor) const;
};

/// A log whose columns have yet to be recognised.
struct RawLog {
    std::vector<std::vector<Printed>> points;
    std::vector<std::map<std::string, Printed>> others; ///< per point, by heading
    std::vector<std::string> remarks;
    std::map<std::string, std::string> slips; ///< per heading, a remark on its first entry that is no number
    bool stepsLeadToTheirRows = false;        ///< as is known of the program that has printed it
    bool endsNotFinite = false;               ///< the point after the last one has a nan or an inf

    /// Ends the log before a point that is not finite, at a place such as "line 7". Throws FileError if it is the
    /// first.
    void endBefore(const std::string& place, int line);
};

/// Keeps the columns that have a meaning here.
[[nodiscard]] ReadLog recogniseColumns(const RawLog& raw, const Problem& problem);

/// In lower case, without blanks, brackets and underscores: "f(X_k)" as "fxk".
[[nodiscard]] std::string plainHeading(std::string_view heading);
/// Per variable, the position of its heading: by its name, or else as x1, x2, … or x0, x1, ….
[[nodiscard]] std::optional<IndexList> findVariables(const std::vector<std::string>& headings, const Problem& problem);

/// Rows of numbers, perhaps under a header. Throws FileError.
[[nodiscard]] RawLog readLogTable(std::string_view text, const Problem& problem);
/// Lines such as "k = 3, x = [0.5 0.2], f = 1". Nothing if no label stands for the point. Throws FileError.
[[nodiscard]] std::optional<RawLog> readLogRecords(std::string_view text, const Problem& problem);
/// Ipopt's output at print_level 8 or above. Nothing if the text is not that. Throws FileError.
[[nodiscard]] std::optional<RawLog> readIpoptLog(std::string_view text, const Problem& problem);

} // namespace innerpath
