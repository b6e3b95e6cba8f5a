// A Fritz John point has multipliers on at most n constraints, among which the linear ones are independent. So those
// sets are enough, each with the equalities in it.

#include "core/proof/box_search.h"

#include "core/proof/feasible_box.h"
#include "core/proof/fritz_john.h"

#include <deque>

namespace innerpath {
namespace {

class BoxSearch {
public:
    BoxSearch(const Problem& problem, const BoxSearchRequest& request, const CancelToken& cancel)
        : m_problem(problem), m_request(request), m_cancel(cancel), m_evaluator(problem.tape),
          m_count(problem.variableCount()), m_budget(request.budget), m_scales(scalesOf(request.region)) {
        m_evaluator.moveTo(centreOf(request.region));
        m_linearSlopes = m_evaluator.jacobian();
    }

    BoxSearchResult run() {
        ActiveSet equalities{{}, feasibleRanges(m_problem, m_request.maxObjective)};
        std::ranges::copy_if(m_problem.equalities, std::back_inserter(equalities.members),
                             [&](Index i) { return mayJoin(equalities.members, i); });
        addSets(equalities, m_request.region, 0);
        // The widest boxes first, so that a curve of points cannot use up the budget before the others are found.
        while (!m_open.empty() && !isOver()) {
            Task task = std::move(m_open.front());
            m_open.pop_front();
            process(std::move(task));
        }
        m_result.isOutOfBudget = m_budget <= 0;
        for (Task& task : m_open) {
            m_result.undecided.push_back(std::move(task.box));
        }
        return std::move(m_result);
    }

private:
    using Goal = BoxSearchRequest::Goal;

    struct ActiveSet {
        IndexList members;
        Enclosures ranges; ///< of all functions; 0 for the members
    };
    struct Task {
        const ActiveSet* set;
        Enclosures box;
    };

    [[nodiscard]] bool isOver() const {
        const bool hasFailed =
            m_request.goal == Goal::NoPoint && !(m_result.zeros.empty() && m_result.undecided.empty());
        return hasFailed || m_budget <= 0 || m_cancel.isCancelled();
    }

    void spend() {
        constexpr Index overhead = 20;
        m_budget -= m_evaluator.size() + overhead;
    }

    /// Linear constraints that are parallel to within rounding count as parallel.
    [[nodiscard]] bool mayJoin(IndexList members, Index constraint) const {
        members.push_back(constraint);
        std::erase_if(members, [this](Index i) { return !m_problem.constraints[i].isAffine; });
        return !areDependent(m_linearSlopes, members);
    }

    /// This set, and those that add inequalities from the `first` on.
    void addSets(const ActiveSet& set, Enclosures box, std::size_t first) {
        spend();
        if (!m_evaluator.narrow(box, set.ranges)) {
            return;
        }
        m_open.push_back({&m_sets.emplace_back(set), box});
        for (std::size_t next = first;
             next < m_problem.inequalities.size() && std::ssize(set.members) < m_count && !isOver(); ++next) {
            if (const Index i = m_problem.inequalities[next]; mayJoin(set.members, i)) {
                ActiveSet larger = set;
                larger.members.push_back(i);
                larger.ranges[i + 1] = {};
                addSets(larger, box, next + 1);
            }
        }
    }

    /// Where to bisect: the variable that is widest beside the region. noIndex if all are as narrow as is worth while.
    [[nodiscard]] Index widestVariable(const Enclosures& box) const {
        Index widest = noIndex;
        double largest = 0.0;
        for (Index j = 0; j < m_count; ++j) {
            const double whole = m_scales[j];
            const double minWidth = 1e-7 * box[j].maxAbs() + 1e-8 * std::min(whole, 1.0);
            if (box[j].width() > minWidth && box[j].width() >= largest * whole) {
                largest = box[j].width() / whole;
                widest = j;
            }
        }
        return widest;
    }

    void process(Task task) {
        Enclosures& box = task.box;
        FritzJohnTest test;
        Index widest = widestVariable(box);
        for (bool hasShrunk = true; hasShrunk;) {
            const Enclosures before = box;
            test = contract(*task.set, box);
            if (test.isRuledOut) {
                return;
            }
            widest = widestVariable(box);
            hasShrunk = widest != noIndex && box[widest].width() < 0.5 * before[widest].width();
        }
        if (widest == noIndex) {
            settle(*task.set, box, test.multipliers);
            return;
        }
        const double cut = box[widest].lower + 0.4871 * box[widest].width(); // off centre, where few answers lie
        m_open.push_back(task);
        m_open.back().box[widest].upper = cut;
        box[widest].lower = cut;
        m_open.push_back(std::move(task));
    }

    void settle(const ActiveSet& set, const Enclosures& box, const std::optional<Enclosures>& multipliers) {
        std::optional<KktBox> zero =
            multipliers ? KktEquations(m_problem, m_evaluator, set.members).isolateZero(joined(box, *multipliers))
                        : std::nullopt;
        if (!zero || (zero->mayBeUndefined && !zero->isRefuted)) {
            m_result.undecided.push_back(box);
        } else if (!zero->isRefuted && (m_problem.objectiveSign() * zero->objective).lower <= m_request.maxObjective) {
            m_result.zeros.push_back({set.members, std::move(*zero)});
        }
    }

    static Enclosures joined(Enclosures x, const Enclosures& multipliers) {
        x.insert(x.end(), multipliers.begin(), multipliers.end());
        return x;
    }

    /// Shrinks the box around its Fritz John points for this set.
    FritzJohnTest contract(const ActiveSet& set, Enclosures& box) {
        spend();
        if (!m_evaluator.narrow(box, set.ranges)) {
            return {true};
        }
        m_evaluator.moveTo(box);
        std::vector<Regularity> regularities;
        for (Index function = 0; function <= m_problem.constraintCount(); ++function) {
            regularities.push_back(m_evaluator.regularity(function));
        }
        const auto isSmooth = [&regularities](Index i) { return regularities[i + 1] == Regularity::Smooth; };
        const bool isSetSmooth = regularities[0] == Regularity::Smooth && std::ranges::all_of(set.members, isSmooth);
        if (m_request.goal == Goal::NoPoint &&
            (!isSetSmooth || std::ranges::min(regularities) == Regularity::Unknown)) {
            return {};
        }
        if (!isSetSmooth) {
            return testAtEdge(set, box);
        }
        const EnclosureMatrix jacobian = m_evaluator.jacobian();
        FritzJohnTest test = testFritzJohn(m_problem, jacobian, set.members);
        if (test.isRuledOut || isOutOfRange(set, box, jacobian, regularities, test.multipliers)) {
            return {true};
        }
        Enclosures z = test.multipliers ? joined(box, *test.multipliers) : Enclosures();
        if (const std::optional<Enclosures> image =
                test.multipliers ? KktEquations(m_problem, m_evaluator, set.members).contract(z) : std::nullopt) {
            std::ranges::transform(z, *image, z.begin(), intersection);
            box.assign(z.begin(), z.begin() + m_count);
            return {std::ranges::any_of(z, &Enclosure::isEmpty), Enclosures(z.begin() + m_count, z.end())};
        }
        return test;
    }

    /// A slope that exists on an edge, as that of (√x)² does, is a limit of those beside it. So the box is widened.
    FritzJohnTest testAtEdge(const ActiveSet& set, Enclosures box) {
        for (Index j = 0; j < m_count; ++j) {
            box[j] = widened(box[j], 1e-12 * m_scales[j]);
        }
        m_evaluator.moveTo(box);
        return {testFritzJohn(m_problem, m_evaluator.jacobian(), set.members).isRuledOut};
    }

    /// By the mean value theorem, which is sharper than the formulas themselves in a small box. Where the members are
    /// 0, f equals the Lagrangian, which is flatter.
    bool isOutOfRange(const ActiveSet& set, const Enclosures& box, const EnclosureMatrix& jacobian,
                      const std::vector<Regularity>& regularities, const std::optional<Enclosures>& multipliers) {
        const Enclosures centre = pointBox(centreOf(box));
        m_evaluator.moveTo(centre);
        for (Index function = 0; function < jacobian.rows(); ++function) {
            if (regularities[function] != Regularity::Smooth) {
                continue;
            }
            const std::size_t terms = function == 0 && multipliers ? set.members.size() : 0;
            const auto combined = [&](const auto& entryOf) {
                Enclosure sum = entryOf(function);
                for (std::size_t a = 0; a < terms; ++a) {
                    const Enclosure& multiplier = (*multipliers)[a];
                    sum += (multiplier.isBounded() ? -multiplier.centre() : 0.0) * entryOf(set.members[a] + 1);
                }
                return sum;
            };
            Enclosure value = combined([this](Index row) { return m_evaluator.value(row); });
            for (Index j = 0; j < m_count; ++j) {
                value += combined([&](Index row) { return jacobian(row, j); }) * (box[j] - centre[j]);
            }
            if (intersection(value, set.ranges[function]).isEmpty()) {
                return true;
            }
        }
        return false;
    }

    const Problem& m_problem;
    const BoxSearchRequest& m_request;
    const CancelToken& m_cancel;
    IntervalEvaluator m_evaluator;
    Index m_count; ///< of the variables
    Index m_budget;
    Vector m_scales;
    EnclosureMatrix m_linearSlopes{0, 0}; ///< a Jacobian; only the rows of linear constraints count
    std::deque<ActiveSet> m_sets;
    std::deque<Task> m_open;
    BoxSearchResult m_result;
};

} // namespace

Vector scalesOf(const Enclosures& region) {
    const double extent = std::ranges::max(region, {}, &Enclosure::maxAbs).maxAbs();
    return Vector::NullaryExpr(std::ssize(region), [&](Index j) {
        return std::max({region[j].width(), 1e-6 * extent, 1e-100});
    });
}

BoxSearchResult searchBoxes(const Problem& problem, const BoxSearchRequest& request, const CancelToken& cancel) {
    return BoxSearch(problem, request, cancel).run();
}

} // namespace innerpath
