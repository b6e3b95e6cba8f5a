#pragma once

#include "core/math/types.h"

#include <map>
#include <string>

// An .nl file as AMPL, Pyomo and JuMP write it: Gay, Writing .nl Files (2005).
namespace innerpath {

/// What a .sol file must repeat of its .nl file.
struct NlHeader {
    IndexList options;
    double boundTolerance = 0.0; ///< given only if the second option is 3
    Index variables = 0;
    Index rows = 0;
    Index objectives = 0;
};

/// An item of an expression, which is a list of them in prefix order.
struct NlItem {
    enum class Kind : std::uint8_t { Number, Variable, Operator };

    Kind kind = Kind::Number;
    int code = 0;    ///< of an operator
    Index index = 0; ///< of a variable, defined ones included; or an operator's count of operands
    double value = 0.0;
};

/// A tree plus a linear part.
struct NlBody {
    std::vector<NlItem> tree;
    std::vector<std::pair<Index, double>> linear;
};

struct NlModel {
    NlHeader header;
    std::vector<std::pair<Index, NlBody>> definitions; ///< by their numbers as variables, each before its use
    Index definedVariables = 0;                        ///< as the header counts them
    std::map<Index, NlBody> rows;
    std::vector<Interval> ranges; ///< per row
    std::vector<Interval> bounds; ///< per variable
    std::map<Index, double> start;
    NlBody objective; ///< the first
    bool maximizes = false;
    std::vector<std::string> obstacles; ///< all that it has and we cannot solve, such as "2 integer variables"
    std::vector<std::string> omissions; ///< sentences on what it has and we do not use
};

/// Whether a file begins as an .nl file does.
[[nodiscard]] bool looksLikeNl(std::string_view bytes);
/// Throws FileError if the file is damaged. Time and memory follow the file's size, and not its header's claims.
[[nodiscard]] NlModel readNl(std::string_view bytes);

} // namespace innerpath
