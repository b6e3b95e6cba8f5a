#include "core/nl/nl_model.h"

#include "core/language/diagnostic.h"
#include "core/nl/nl_operators.h"
#include "core/nl/nl_scanner.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace innerpath {
namespace {

/// The first letter of a file, in lower case: g for text; b, z or h for binary; else 0.
char kindOfNl(char letter) {
    const char lower = lowerCase({&letter, 1}).front();
    return std::string_view("gbzh").find(lower) != std::string_view::npos ? lower : '\0';
}

class NlReader {
public:
    explicit NlReader(std::string_view bytes) : m_scanner(bytes) {}

    NlModel read() {
        readHeader();
        while (!m_scanner.isAtEnd()) {
            readSegment(m_scanner.key());
        }
        if (m_model.obstacles.empty()) { // writers count loosely in models that are refused anyway
            requireWhole();
        }
        nameLimits();
        if (!m_suffixes.empty()) {
            m_model.omissions.push_back("Its suffixes are not used: " +
                                        shortened(listInWords({m_suffixes.begin(), m_suffixes.end()}), 100) + ".");
        }
        return std::move(m_model);
    }

private:
    /// At least so many counts, and 0 for those up to the sixth that are left out.
    IndexList headerLine(std::size_t least) {
        IndexList counts;
        m_scanner.beginRecord();
        while (counts.size() < 6 && (counts.size() < least || m_scanner.hasItem())) {
            counts.push_back(m_scanner.whole());
        }
        counts.resize(6);
        return counts;
    }

    void readHeader() {
        NlHeader& header = m_model.header;
        const char kind = kindOfNl(m_scanner.key());
        if (kind == 0) {
            throw FileError("this is no .nl file, which begins with g, b, z or h", 1);
        }
        for (Index left = m_scanner.hasItem() ? m_scanner.index(10, "count of options") : 0;
             left > 0 && m_scanner.hasItem(); --left) {
            header.options.push_back(m_scanner.whole());
        }
        if (header.options.size() > 1 && header.options[1] == 3 && m_scanner.hasItem()) {
            header.boundTolerance = m_scanner.real();
        }
        m_scanner.beginRecord();
        header.variables = m_scanner.count("variables");
        header.rows = m_scanner.count("constraints");
        header.objectives = m_scanner.count("objectives");
        std::array<Index, 3> kinds = {}; // ranges, equations, logical constraints
        std::ranges::generate(kinds, [this] { return m_scanner.hasItem() ? m_scanner.whole() : 0; });
        const IndexList nonlinear = headerLine(2);
        m_nonlinearRows = nonlinear[0];
        headerLine(2);
        headerLine(2);
        const IndexList functions = headerLine(2);
        const IndexList discrete = headerLine(2);
        m_nonzerosLeft = headerLine(2);
        headerLine(2);
        const IndexList defined = headerLine(1);
        m_model.definedVariables = std::accumulate(defined.begin(), defined.end(), Index{0});
        if (const Index integers = std::accumulate(discrete.begin(), discrete.end(), Index{0}); integers != 0) {
            refuse(formatCount(integers, "integer variable"));
        }
        if (nonlinear[2] > 0) {
            refuse("complementarity constraints");
        }
        if (kinds[2] > 0) {
            refuse("logical constraints");
        }
        if (kind != 'g') {
            m_scanner.beginBinary(kind, functions[2] == 2);
        }
    }

    void refuse(const std::string& obstacle) {
        constexpr std::size_t maxNamed = 30;
        if (m_model.obstacles.size() < maxNamed && std::ranges::count(m_model.obstacles, obstacle) == 0) {
            m_model.obstacles.push_back(obstacle);
        }
    }

    void once(char key, Index index = 0) {
        if (!m_segments.emplace(key, index).second) {
            throw m_scanner.damage(std::string("the segment ") + key + " comes twice");
        }
    }

    Index segmentOf(char key, Index limit, std::string_view what) {
        const Index index = m_scanner.index(limit, what);
        once(key, index);
        return index;
    }

    void readSegment(char key) {
        const NlHeader& header = m_model.header;
        switch (key) {
        case 'C': {
            const Index row = segmentOf(key, header.rows, "constraint");
            m_model.rows[row].tree = readTree();
            break;
        }
        case 'J': {
            const Index row = segmentOf(key, header.rows, "constraint");
            m_model.rows[row].linear = readPairs(header.variables);
            m_nonzerosLeft[0] -= std::ssize(m_model.rows[row].linear);
            break;
        }
        case 'O':
        case 'G': readObjective(key); break;
        case 'V': readDefinition(); break;
        case 'r': readRanges(key, header.rows, m_model.ranges); break;
        case 'b': readRanges(key, header.variables, m_model.bounds); break;
        case 'x':
            for (const auto& [variable, value] : readPairs(header.variables)) {
                m_model.start[variable] = value;
            }
            break;
        case 'd':
            if (!readPairs(header.rows).empty() && m_segments.emplace(key, 0).second) {
                m_model.omissions.emplace_back("Its starting multipliers are not used.");
            }
            break;
        case 'k':
        case 'K':
            for (Index left = header.variables == 0 ? m_scanner.whole() : m_scanner.count("columns"); left > 0;
                 --left) {
                m_scanner.beginRecord();
                m_scanner.whole();
            }
            break;
        case 'S': readSuffix(); break;
        case 'L':
            m_scanner.whole();
            refuse("logical constraints");
            readTree();
            break;
        case 'F':
            for (int field = 0; field < 3; ++field) {
                m_scanner.whole();
            }
            refuse("the imported function " + m_scanner.name());
            break;
        default: throw m_scanner.damage("no segment begins like this");
        }
    }

    void readObjective(char key) {
        const bool isFirst = segmentOf(key, m_model.header.objectives, "objective") == 0;
        NlBody other;
        NlBody& body = isFirst ? m_model.objective : other;
        if (key == 'G') {
            body.linear = readPairs(m_model.header.variables);
            m_nonzerosLeft[1] -= std::ssize(body.linear);
            return;
        }
        const bool maximizes = m_scanner.index(2, "sense") == 1;
        m_model.maximizes = isFirst ? maximizes : m_model.maximizes;
        const std::vector<std::string> obstacles = m_model.obstacles;
        body.tree = readTree();
        m_model.obstacles = isFirst ? m_model.obstacles : obstacles; // the others are not solved for
    }

    void readDefinition() {
        const Index index = m_scanner.whole();
        if (index < m_model.header.variables) {
            throw m_scanner.damage("a defined variable has the number of an ordinary one");
        }
        const Index terms = m_scanner.count("terms");
        m_scanner.whole();
        NlBody body;
        for (Index term = 0; term < terms; ++term) {
            m_scanner.beginRecord();
            const Index variable = knownVariable();
            body.linear.emplace_back(variable, finiteNumber());
        }
        body.tree = readTree();
        once('V', index);
        m_model.definitions.emplace_back(index, std::move(body));
    }

    Index knownVariable() {
        const Index index = m_scanner.whole();
        if (index < 0 || (index >= m_model.header.variables && !m_segments.contains({'V', index}))) {
            throw m_scanner.damage("there is no variable " + std::to_string(index));
        }
        return index;
    }

    double finiteNumber() {
        const double value = m_scanner.real();
        if (!std::isfinite(value)) {
            refuse("an infinite coefficient or start");
        }
        return value;
    }

    std::vector<std::pair<Index, double>> readPairs(Index limit) {
        std::vector<std::pair<Index, double>> pairs;
        for (Index left = m_scanner.count("entries"); left > 0; --left) {
            m_scanner.beginRecord();
            const Index index = m_scanner.index(limit, "entry");
            pairs.emplace_back(index, finiteNumber());
        }
        return pairs;
    }

    void readRanges(char key, Index count, std::vector<Interval>& ranges) {
        once(key);
        for (Index i = 0; i < count; ++i) {
            const char code = m_scanner.key();
            if (code < '0' || code > (key == 'r' ? '5' : '4')) {
                throw m_scanner.damage("a kind of bound belongs here");
            }
            Interval& range = ranges.emplace_back();
            range.lower = code == '0' || code == '2' || code == '4' ? m_scanner.real() : -infinity;
            range.upper = code == '0' || code == '1' ? m_scanner.real() : (code == '4' ? range.lower : infinity);
            if (code == '5') {
                m_scanner.whole();
                m_scanner.whole();
                refuse("complementarity constraints");
            }
            if (range.lower == infinity || range.upper == -infinity) {
                refuse("a bound that no finite number meets");
            }
        }
    }

    void readSuffix() {
        const bool isReal = (m_scanner.index(1024, "kind of suffix") & 4) != 0;
        const Index entries = m_scanner.count("entries");
        const std::string name = m_scanner.name();
        for (Index entry = 0; entry < entries; ++entry) {
            m_scanner.beginRecord();
            m_scanner.whole();
            isReal ? static_cast<void>(m_scanner.real()) : static_cast<void>(m_scanner.whole());
        }
        if (entries > 0 && (name == "sosno" || name == "sos")) {
            refuse("SOS sets");
        }
        m_suffixes.insert(name);
    }

    NlItem readOperator() {
        const Index code = m_scanner.operatorCode();
        const NlOperator* const known = findNlOperator(code);
        if (known == nullptr) {
            throw m_scanner.damage("there is no operator " + std::to_string(code));
        }
        if (!known->obstacle.empty()) {
            refuse(std::string(known->obstacle));
        }
        Index operands = known->operands;
        if (operands == NlOperator::counted) {
            m_scanner.beginRecord();
            operands = m_scanner.count("operands");
            if (operands == 0 && code != NlSum && known->obstacle.empty()) {
                throw m_scanner.damage("this operator needs an operand");
            }
        }
        // n slopes have n − 1 breakpoints between them, and then the argument.
        return {NlItem::Kind::Operator, known->code, code == NlPiecewise ? 2 * operands : operands};
    }

    /// A loop, so that no depth can exhaust the stack.
    std::vector<NlItem> readTree() {
        std::vector<NlItem> tree;
        for (Index awaited = 1; awaited > 0; --awaited) {
            NlItem item;
            switch (const char key = m_scanner.key()) {
            case 'n': item.value = finiteNumber(); break;
            case 's':
            case 'l': item.value = static_cast<double>(m_scanner.wholeOf(key == 's' ? 2 : 4)); break;
            case 'v': item = {NlItem::Kind::Variable, 0, knownVariable()}; break;
            case 'o':
                item = readOperator();
                awaited += item.index;
                break;
            case 'f':
                m_scanner.whole();
                awaited += m_scanner.count("arguments");
                if (std::ranges::none_of(m_model.obstacles,
                                         [](const std::string& cause) { return cause.starts_with("the imported"); })) {
                    refuse("imported functions");
                }
                break;
            case 'h':
                m_scanner.skipString();
                refuse("strings");
                break;
            default: throw m_scanner.damage("an expression belongs here");
            }
            tree.push_back(item);
        }
        return tree;
    }

    /// A file that is cut between two segments shows it only by what the header has promised.
    void requireWhole() const {
        const NlHeader& header = m_model.header;
        const auto require = [this](bool isThere, const std::string& what) {
            if (!isThere) {
                throw m_scanner.damage("it is cut short, and lacks " + what);
            }
        };
        for (Index row = 0; row < std::min(m_nonlinearRows, header.rows); ++row) {
            require(m_segments.contains({'C', row}), "the expression of a constraint");
        }
        for (Index objective = 0; objective < header.objectives; ++objective) {
            require(m_segments.contains({'O', objective}), "an objective");
        }
        require(std::ssize(m_model.ranges) == header.rows, "the constraints' right-hand sides");
        require(std::ssize(m_model.bounds) == header.variables, "the variables' bounds");
        require(m_nonzerosLeft[0] <= 0, "linear terms of the constraints");
        require(m_nonzerosLeft[1] <= 0, "linear terms of the objective");
    }

    void nameLimits() {
        Index constraints = 0;
        for (const std::vector<Interval>* ranges : {&m_model.ranges, &m_model.bounds}) {
            for (const Interval& range : *ranges) {
                constraints += (std::isfinite(range.lower) ? 1 : 0) +
                               (std::isfinite(range.upper) && range.upper != range.lower ? 1 : 0);
            }
        }
        if (m_model.header.variables == 0) {
            refuse("no variables");
        }
        if (m_model.header.variables > limits::variables) {
            refuse(std::to_string(m_model.header.variables) + " variables (the limit is 500)");
        }
        if (constraints > limits::constraints) {
            refuse(std::to_string(constraints) + " constraints and bounds (the limit is 20,000)");
        } else if (const Index count = m_model.header.variables;
                   count <= limits::variables && count * constraints > limits::jacobianEntries) {
            refuse(std::to_string(count) + " variables with " + std::to_string(constraints) +
                   " constraints and bounds (the limit of their product is 1,000,000)");
        }
        if (m_model.header.objectives > 1) {
            m_model.omissions.push_back("It has " + std::to_string(m_model.header.objectives) +
                                        " objectives, and only the first is used.");
        }
    }

    NlScanner m_scanner;
    NlModel m_model;
    Index m_nonlinearRows = 0;
    IndexList m_nonzerosLeft; ///< of the Jacobian and the gradients
    std::set<std::pair<char, Index>> m_segments;
    std::set<std::string> m_suffixes;
};

} // namespace

bool looksLikeNl(std::string_view bytes) {
    const std::vector<std::string_view> lines = split(bytes.substr(0, 2000), '\n');
    const auto isCounts = [](std::string_view line) {
        line = trimmed(line.substr(0, line.find('#')));
        return !line.empty() && line.find_first_not_of("0123456789 \t") == std::string_view::npos;
    };
    return lines.size() > 2 && bytes.size() > 1 && kindOfNl(bytes[0]) != 0 && isDigit(bytes[1]) && isCounts(lines[1]);
}

NlModel readNl(std::string_view bytes) {
    if (bytes.empty()) {
        throw FileError("the .nl file is empty");
    }
    const bool isBinary = kindOfNl(bytes[0]) != 0 && kindOfNl(bytes[0]) != 'g';
    const std::string text = isBinary ? "" : decodeText(bytes);
    return NlReader(isBinary ? bytes : text).read();
}

} // namespace innerpath
