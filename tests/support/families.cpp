#include "tests/support/families.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"

namespace innerpath::testing {
namespace {

/// Fills the capital letters of a text: P, Q and R with positive numbers, (A, B) with a point, and U and V with
/// coordinates about that point, which may be turned.
class Drawing {
public:
    explicit Drawing(std::mt19937& random) : m_random(random) {
        const double unit = pick({1.0, 0.1, 0.5});
        for (const char letter : {'P', 'Q', 'R'}) {
            m_numbers[letter] = unit * (1 + below(9));
        }
        m_numbers['A'] = unit * (below(11) - 5);
        m_numbers['B'] = unit * (below(11) - 5);
        std::tie(m_numbers['C'], m_numbers['S']) =
            pick<std::pair<double, double>>({{1.0, 0.0}, {0.0, 1.0}, {0.6, 0.8}, {0.8, -0.6}, {0.28, 0.96}});
    }

    double& operator[](char letter) { return m_numbers[letter]; }
    int below(int count) { return static_cast<int>(m_random() % count); }
    template <typename Choice>
    Choice pick(std::initializer_list<Choice> choices) {
        return choices.begin()[m_random() % choices.size()];
    }
    Vector origin() { return vectorOf({m_numbers['A'], m_numbers['B']}); }

    std::string textOf(const std::string& pattern) {
        std::string text = "variables x, y" + std::string(pattern.find('z') != std::string::npos ? ", z\n" : "\n");
        for (const char letter :
             replaceAll(replaceAll(pattern, "U", "(C*(x - A) + S*(y - B))"), "V", "(C*(y - B) - S*(x - A))")) {
            text +=
                m_numbers.contains(letter) ? "(" + formatNumber(m_numbers[letter], 14) + ")" : std::string(1, letter);
        }
        const double x = 0.1 * (below(81) - 40);
        const double y = 0.1 * (below(81) - 40);
        return text + (below(3) == 0 ? "" : "\nstart x = " + formatNumber(x) + ", y = " + formatNumber(y));
    }

private:
    std::mt19937& m_random;
    std::map<char, double> m_numbers;
};

FamilyMember slopingTrough(std::mt19937& random) {
    Drawing drawing(random);
    drawing['K'] = drawing['P'] * drawing['P'];
    drawing['L'] = 2.0 * drawing['P'] * drawing['Q'];
    drawing['M'] = drawing['Q'] * drawing['Q'];
    drawing['W'] = drawing.pick({1.0, 1.0, 1.0, 1e-9, 1e4});
    const std::string trough = drawing.pick({"(P*x - Q*y)^2", "K*x^2 - L*x*y + M*y^2", "(P*x - Q*y + A)^2"});
    const std::string slope = drawing.pick({" - R*x", " - R*y", " - R*x - y", " - 0.01*R*x", " - R*x + (z - B)^2"});
    const std::string bound = drawing.pick({"", "", "\nx >= 0", "\nx + y >= A"});
    return {drawing.textOf("min W*(" + trough + slope + ")" + bound), Status::Unbounded};
}

/// All of the feasible set, or its best point, is the origin. There f slopes along the common tangent.
FamilyMember touchingCurves(std::mt19937& random) {
    Drawing drawing(random);
    const std::string objective = drawing.pick({"R*U", "R*U + V", "(U + R)^2 + V^2", "R*U - 2*V"});
    const std::string constraints =
        drawing.pick({"U^2 + (V - P)^2 <= P^2\nU^2 + (V + Q)^2 <= Q^2", "U^2 + (V - P)^2 = P^2\nU^2 + (V + Q)^2 = Q^2",
                      "U^2 + (V - P)^2 = P^2\nU^2 + (V - P - Q)^2 = (P + Q)^2", "U^2 + (V - P)^2 <= P^2\nV <= 0",
                      "V >= P*U^2\nV <= -Q*U^2", "V = P*U^2\nV = 0", "U^2 + P*V^2 <= 0"});
    return {drawing.textOf("min " + objective + "\n" + constraints), Status::Degenerate, notANumber, drawing.origin()};
}

FamilyMember asymptote(std::mt19937& random) {
    Drawing drawing(random);
    const std::string text =
        drawing.pick({"min exp(-P*U) + Q*V^2", "min exp(-P*U) + Q*V^2 + R", "min log(1 + exp(P*U)) - P*U + Q*V^2",
                      "min exp(-P*x) + Q*(y - 0.1*x^2)^2", "min exp(-P*U) + R*V\nV >= 0", "min exp(-P*U) + R*V\nV = 0",
                      "min -atan(P*U) + Q*V^2", "min (x*y - P)^2 + Q*x^2\ny >= 1", "min sqrt(1 + U^2) - U + Q*V^2",
                      "min V\nV >= exp(-P*U)", "min -tanh(P*U) + cosh(V)", "min R - erf(P*U) + Q*V^2",
                      "min 1/(1 + exp(-P*U)) + Q*V^2"});
    return {drawing.textOf(text), Status::Stalled};
}

/// A logistic fit to scores that a threshold separates, with or without a tie on it.
FamilyMember separatedFit(std::mt19937& random) {
    Drawing drawing(random);
    std::string sum = drawing.below(3) == 0 ? "0" : "-log(1 + exp(x + A*y)) - log(1 + exp(-(x + A*y)))";
    for (int point = 2 + drawing.below(5); point > 0; --point) {
        const std::string distance = formatNumber(0.5 * (1 + drawing.below(8)));
        sum += point % 2 == 0 ? " - log(1 + exp(x + (A - " + distance + ")*y))"
                              : " - log(1 + exp(-(x + (A + " + distance + ")*y)))";
    }
    return {drawing.textOf("max " + sum), Status::Stalled};
}

/// Two discs of radius P overlap by 2D. Their lens ends at U = −√(2PD − D²).
FamilyMember thinLens(std::mt19937& random) {
    Drawing drawing(random);
    const double overlap = drawing['D'] = drawing.pick({1e-2, 1e-3, 1e-4, 1e-6, 1e-8});
    return {drawing.textOf("min R*U + 10\nU^2 + (V - P + D)^2 <= P^2\nU^2 + (V + P - D)^2 <= P^2"), Status::Optimal,
            10.0 - drawing['R'] * std::sqrt((2.0 * drawing['P'] - overlap) * overlap), drawing.origin()};
}

FamilyMember narrowGap(std::mt19937& random) {
    Drawing drawing(random);
    drawing['D'] = drawing.pick({1e-2, 1e-3, 1e-4, 1e-6, 1e-8});
    const std::string constraints = drawing.pick({"U^2 + (V - P - D)^2 <= P^2\nU^2 + (V + Q)^2 <= Q^2",
                                                  "Q*U^2 + (V - P)^2 <= P^2\nV <= -D", "V >= P*U^2 + D\nV <= 0"});
    return {drawing.textOf(drawing.pick<std::string>({"min R*U + V\n", "min R*V\n"}) + constraints), Status::Infeasible,
            notANumber, drawing.origin()};
}

/// Real solutions with f = R, which no proof can single out.
FamilyMember degenerateSolution(std::mt19937& random) {
    Drawing drawing(random);
    const std::string text = drawing.pick(
        {"min R + P*V\nV >= 0\n-Q <= U <= Q", "min R + P*U^4 + Q*V^2", "min R + P*U^6 + Q*V^4", "min R + P*V^2",
         "min R + (x*y - P)^2", "min R + (U^2 + V^2 - P)^2", "min R + U^2 + P*V\nV = 0\n2*V = 0",
         "min R + U^2 + V^2\nU >= 0", "min R + P*V\nV >= U^2\nV >= 0", "min R + P*V + U^2\nV >= 0\nV <= 0",
         "min R + V\nU^2 + (V - P)^2 <= P^2\nU^2 + (V - Q)^2 <= Q^2", "min R + U + V\nU >= 0\nV >= 0\nU*V <= 0",
         "min R + P*V\nV >= 0", "min R + max(0, U)^2 + V^2", "min R + U^2 + V^2 - P\nU^2 + V^2 >= P",
         "min R + V + U^2\nV = P*U^2\nV*(1 + U^2) = P*U^2*(1 + U^2)"});
    const bool isAlwaysDependent = text.ends_with("U*V <= 0") || text.ends_with("(1 + U^2)");
    return {drawing.textOf(text), Status::Optimal, drawing['R'], {}, isAlwaysDependent};
}

} // namespace

const std::vector<Family>& allFamilies() {
    static const std::vector<Family> families = {{"sloping troughs", slopingTrough},
                                                 {"touching curves", touchingCurves},
                                                 {"asymptotes", asymptote},
                                                 {"separated fits", separatedFit},
                                                 {"thin lenses", thinLens},
                                                 {"narrow gaps", narrowGap},
                                                 {"degenerate solutions", degenerateSolution}};
    return families;
}

std::string falsehoodIn(const Verdict& verdict, const FamilyMember& member) {
    const bool isAtPoint = member.point.size() > 0 && maxNorm(verdict.x - member.point) < 1e-3;
    switch (verdict.status) {
    case Status::Optimal: {
        // Some of these problems also have a saddle or a maximum, which is a KKT point too.
        const bool isAtBest = std::abs(verdict.objective - member.objective) <= 1e-5 * std::abs(member.objective);
        return member.truth == Status::Optimal && (isAtBest || verdict.nudge) ? "" : "optimal";
    }
    case Status::Infeasible: // circles that must be met exactly have other stationary points of the violation
        return member.truth == Status::Infeasible || verdict.nudge || (member.truth == Status::Degenerate && !isAtPoint)
                   ? ""
                   : "infeasible";
    case Status::Degenerate: return member.truth == Status::Degenerate || member.isAlwaysDependent ? "" : "degenerate";
    case Status::Unbounded: return member.truth == Status::Unbounded ? "" : "unbounded";
    default: break;
    }
    const bool claimsKktPoint = verdict.message.find("KKT point right here") != std::string::npos ||
                                verdict.message.find("proved") != std::string::npos;
    const bool claimsKink = verdict.message.find("gradient jumps") != std::string::npos;
    return claimsKink ? "a kink" : (claimsKktPoint && member.truth != Status::Optimal ? "a KKT point" : "");
}

} // namespace innerpath::testing
