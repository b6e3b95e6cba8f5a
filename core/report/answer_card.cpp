#include "core/report/answer_card.h"

#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <numeric>
#include <utility>

namespace innerpath {
namespace {

using State = ConstraintAnswer::State;

/// Whether the side is a plain number that stands nowhere else in the constraint.
bool isLoneNumber(const ConstraintSide& side, const ConstraintSide& other) {
    const auto isPartOfNumber = [&other](std::size_t at) {
        return at < other.text.size() && (isDigit(other.text[at]) || other.text[at] == '.');
    };
    for (std::size_t at = other.text.find(side.text); at != std::string::npos;
         at = other.text.find(side.text, at + 1)) {
        const bool isInName = at > 0 && isAsciiLetter(other.text[at - 1]);
        if (!isInName && !isPartOfNumber(at - 1) && !isPartOfNumber(at + side.text.size())) {
            return false;
        }
    }
    return parseNumber(side.text).has_value();
}

std::string kindOfPoint(const Run& run, const Answer& answer) {
    const std::string best = run.problem().maximizes ? "maximum" : "minimum";
    if (!answer.isSolution) {
        return "Last point, not shown to be a solution";
    }
    const PointKind proved = answer.attempt.proof ? answer.attempt.proof->kind : PointKind::Undecided;
    if (isNoMinimum(proved) ||
        (proved == PointKind::Undecided && (run.verdict.nudge || answer.secondOrder == SecondOrder::Negative))) {
        return "KKT point, but not a " + best;
    }
    if (run.verdict.convexity.isConvexProblem() || answer.global.kind == GlobalClaim::Kind::Optimum) {
        return "Global " + best;
    }
    const bool isStrict = proved == PointKind::Minimum || answer.secondOrder == SecondOrder::Vertex ||
                          answer.secondOrder == SecondOrder::Positive;
    return isStrict ? "Local " + best : "KKT point";
}

std::string valuesOf(const Constraint& constraint, const ConstraintAnswer& answer, const Graph& graph) {
    if (answer.state == State::Active) { // the sides agree but for the point's error, which the constant one is free of
        const double value = graph.isConstant(constraint.left.node) ? answer.left : answer.right;
        const bool isTyped = graph.isConstant(constraint.left.node) || graph.isConstant(constraint.right.node);
        const bool isZero = !isTyped && std::abs(value) <= 10.0 * std::abs(answer.left - answer.right);
        const std::string both = formatCoordinate(isZero ? 0.0 : value, 4);
        return both + " = " + both;
    }
    const int digits = digitsToTellApart(answer.left, answer.right);
    const std::string sign = answer.left < answer.right ? " < " : (answer.left > answer.right ? " > " : " and ");
    return formatNumber(answer.left, digits) + sign + formatNumber(answer.right, digits);
}

std::string meaningOf(const Problem& problem, Index i, const ConstraintAnswer& answer, const std::string& subject) {
    switch (answer.doubt) {
    case ConstraintAnswer::Doubt::Dependent:
        return "Its gradient depends on those of the other active constraints, or is 0, so other multipliers may fit "
               "too.";
    case ConstraintAnswer::Doubt::Flat:
        return "The Lagrangian is flat in some direction, so the point may jump if this constraint changes.";
    case ConstraintAnswer::Doubt::Unresolved:
        return "This variable is so small that its digits are not known. At the exact solution the bound may be "
               "inactive, with multiplier 0.";
    case ConstraintAnswer::Doubt::None: break;
    default: return "";
    }
    if (answer.sensitivity == 0.0) {
        return answer.state == State::Active
                   ? "It is active, but its multiplier is 0: to first order, a change leaves " + subject + " as it is."
                   : "It is not active, so a small change does nothing.";
    }
    const Constraint& constraint = problem.constraints[i];
    const ConstraintSide& side = changedSide(problem, constraint);
    const bool isRight = &side == &constraint.right;
    const std::string what = isLoneNumber(side, isRight ? constraint.left : constraint.right)
                                 ? "the " + side.text
                                 : (isRight ? "the right side" : "the left side");
    const std::string effect = subject + ((answer.sensitivity > 0.0) == isRight ? " rises" : " falls");
    const double rate = std::abs(answer.sensitivity);
    if (std::isnan(answer.checkedRise)) {
        return "Raise " + what + " a little and " + effect + " at the rate " + formatNumber(rate, 3) + ".";
    }
    return "Raise " + what + " by " + formatNumber(answer.checkedRise) + " and " + effect + " by about " +
           formatNumber(rate * answer.checkedRise, 3) + ".";
}

/// 0 where f is lost in the error of a solution: its rounding, or a trace of what Newton's method took off.
double shownObjective(const Run& run, const Answer& answer) {
    const Point& point = answer.point;
    const double error =
        std::max(1e-14 * point.gradient.cwiseAbs().dot(point.x.cwiseAbs()), 1e-9 * std::abs(run.verdict.objective));
    return answer.isSolution && std::abs(point.f) <= error ? 0.0 : run.problem().objectiveSign() * point.f;
}

} // namespace

AnswerCard cardOf(const Run& run, const Answer& answer) {
    const Problem& problem = run.problem();
    const Notation notation(run);
    AnswerCard card{kindOfPoint(run, answer), {}, gradeOf(problem, answer), {}, {}};
    card.numbers.emplace_back(notation.label("f"), formatNumber(shownObjective(run, answer), 7));
    for (Index j = 0; j < problem.variableCount(); ++j) {
        card.numbers.emplace_back(problem.variables[j], formatCoordinate(answer.point.x[j]));
    }
    if (answer.isSolution && formatPoint(answer.point.x) != formatPoint(run.verdict.shownPoint()) &&
        answer.point.x != run.verdict.x) {
        card.note = "The run stopped very near this point. Newton's method leads from there to here.";
    }
    const std::string best = problem.maximizes ? "maximum" : "minimum";
    const std::string subject = card.heading.starts_with("KKT") ? card.numbers.front().first : "the " + best;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const ConstraintAnswer& own = answer.constraints[i];
        card.rows.push_back(
            {problem.constraints[i].title(),
             std::array{"inactive", "active", "violated", "undefined"}[static_cast<std::size_t>(own.state)],
             valuesOf(problem.constraints[i], own, problem.graph),
             answer.isSolution ? withSubscript(notation.label("λ"), i) + " = " + formatNumber(answer.multipliers[i], 6)
                               : "",
             meaningOf(problem, i, own, subject)});
    }
    return card;
}

AnswerCard briefCardOf(const Run& run, const Answer& answer) {
    constexpr std::size_t maxNumbers = 9;
    constexpr std::size_t maxRows = 8;
    AnswerCard card = cardOf(run, answer);
    if (const std::size_t count = card.numbers.size(); count > maxNumbers) {
        card.numbers.resize(maxNumbers);
        card.note = "… and " + formatCount(static_cast<Index>(count - maxNumbers), "more variable") +
                    (card.note.empty() ? "." : ". " + card.note);
    }
    if (card.rows.size() <= maxRows) {
        return card;
    }
    const bool isViolated = std::ranges::count(answer.constraints, State::Violated, &ConstraintAnswer::state) > 0;
    const Vector sizes =
        (isViolated ? violatedParts(run.problem(), answer.point.c) : answer.multipliersAtEnd).cwiseAbs();
    IndexList order(card.rows.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&sizes](Index i) { return std::fmax(sizes[i], 0.0); });
    const std::vector<AnswerCard::Row> rows = std::exchange(card.rows, {});
    for (const Index i : std::span(order).first(maxRows)) {
        if (sizes[i] > 0.0) {
            card.rows.push_back({shortened(rows[i].title, 60), rows[i].state, rows[i].values, rows[i].multiplier, {}});
        }
    }
    card.rowsHeading = "Of " + std::to_string(rows.size()) + " constraints, those with the largest " +
                       (isViolated ? "violations" : "multipliers");
    return card;
}

Sheet sheetOf(const AnswerCard& card) {
    using Kind = SheetLine::Kind;
    Sheet sheet = {{Kind::Heading, card.heading}};
    for (const auto& [name, value] : card.numbers) {
        sheet.push_back({Kind::Words, std::string(name).append(" = ").append(value)});
    }
    for (const std::string& aside : {card.note, card.grade.words}) {
        if (!aside.empty()) {
            sheet.push_back({Kind::Aside, aside});
        }
    }
    if (!card.rows.empty()) {
        sheet.push_back({Kind::Heading, card.rowsHeading});
    }
    for (const AnswerCard::Row& row : card.rows) {
        sheet.push_back({Kind::Words, row.title + "  is " + row.state + " (" + row.values + ")" +
                                          (row.multiplier.empty() ? "" : ", with multiplier " + row.multiplier)});
        if (!row.meaning.empty()) {
            sheet.push_back({Kind::Aside, row.meaning});
        }
    }
    return sheet;
}

Sheet summaryOf(const AnswerCard& card) {
    constexpr std::size_t maxOfAKind = 6;
    const auto cutShort = [](std::vector<std::string> parts) {
        if (parts.size() > maxOfAKind) {
            parts.resize(maxOfAKind);
            parts.back() = "…";
        }
        return parts;
    };
    std::vector<std::string> numbers;
    numbers.reserve(card.numbers.size());
    for (const auto& [name, value] : card.numbers) {
        numbers.push_back(shortened(name, 20).append(" = ").append(replaceAll(value, "-", "−")));
    }
    std::vector<std::string> rows;
    for (std::size_t i = 0; i < card.rows.size(); ++i) {
        if (const AnswerCard::Row& row = card.rows[i]; row.state != "inactive") {
            rows.push_back("(" + std::to_string(i + 1) + ") is " + row.state +
                           (row.multiplier.empty() ? "" : ",  " + replaceAll(row.multiplier, "-", "−")));
        }
    }
    Sheet sheet = {{SheetLine::Kind::Heading, card.heading}, {SheetLine::Kind::Words, join(cutShort(numbers), ",  ")}};
    if (!rows.empty()) {
        sheet.push_back({SheetLine::Kind::Words, join(cutShort(rows), "\n")});
    }
    return sheet;
}

} // namespace innerpath
