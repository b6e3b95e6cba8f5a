#include "core/run/merit_step.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

/// A slack below this many roundings of its constraint would lose digits of its logarithm.
constexpr double tinySlackInRoundings = 1e9;

std::vector<double> coordinatesOf(const Vector& x) {
    return {x.begin(), x.end()};
}

double valueOf(const Ramp& ramp, double fraction) {
    return (1.0 - fraction) * ramp.start + fraction * ramp.end;
}

/// [0, end], widened at each side by up to a quarter. `isSmooth(inside, outside)` compares fractions across an end.
Interval widened(double end, const std::function<bool(double, double)>& isSmooth) {
    const auto roomAt = [&](double fraction, double direction) {
        for (const double part : {1.0 / 4.0, 1.0 / 8.0, 1.0 / 16.0, 1.0 / 64.0}) {
            if (const double room = direction * part * end; isSmooth(fraction - room, fraction + room)) {
                return room;
            }
        }
        return 0.0;
    };
    return {roomAt(0.0, -1.0), end + roomAt(end, 1.0)};
}

/// Fills in how a model's slacks and multipliers change along one line search.
class StepFollower {
public:
    StepFollower(MeritModel& model, const LineSearch& search, Evaluator& evaluator)
        : m_model(model), m_search(search), m_evaluator(evaluator), m_size(evaluator.problem().variableCount()),
          m_units(Eigen::Map<const Vector>(model.step.units.data(), m_size)) {}

    void run() {
        // Where the merit of slacks is undefined, so is f or c, and the step must end before that.
        const bool hasShifts = m_model.form == MeritModel::Form::Shifts;
        const Trial* const last = longest([&](const Trial& trial) { return hasShifts || std::isfinite(trial.merit); });
        if (last == nullptr) {
            return;
        }
        MeritStep& step = m_model.step;
        if (!(lengthOf(last->x - origin()) > 1e-150)) {
            step.movesSlacksOnly = true;
            return;
        }
        step.to = coordinatesOf(last->x);
        step.shortestTrial = m_search.trials.back().alpha / last->alpha;
        const Vector unknowns = unknownsAt(*last);
        const Index count = m_evaluator.problem().constraintCount();
        for (MeritTerm& term : m_model.terms) {
            term.base.end = term.mustBePositive ? unknowns[m_size + term.constraint] : term.base.end;
            term.multiplier.end = hasShifts ? unknowns[m_size + count + term.constraint] : 0.0;
        }
        if (hasShifts) {
            const Trial* const reach =
                longest([&](const Trial& trial) { return (unknownsAt(trial).tail(count).array() > 0.0).all(); });
            step.multiplierReach = reach != nullptr ? reach->alpha / last->alpha : 0.0;
            step.multiplierRange = widened(step.multiplierReach, [this](double /*inside*/, double outside) {
                return std::ranges::all_of(m_model.terms, [outside](const MeritTerm& term) {
                    return valueOf(term.multiplier, outside) > 0.0;
                });
            });
        } else {
            followConstraints(last->x);
        }
        step.range = widened(1.0, [&](double inside, double outside) { return keepsSigns(last->x, inside, outside); });
        for (const Trial& trial : m_search.trials) {
            if (trial.curve != 0 && std::isfinite(trial.merit) && !hasShifts) {
                addPatch(trial);
            }
        }
    }

private:
    [[nodiscard]] Vector origin() const { return m_search.curves.front().origin.head(m_size); }
    [[nodiscard]] double lengthOf(const Vector& change) const { return change.cwiseQuotient(m_units).norm(); }
    [[nodiscard]] Vector unknownsAt(const Trial& trial) const { return m_search.curves[trial.curve].at(trial.alpha); }

    template <typename Condition>
    [[nodiscard]] const Trial* longest(const Condition& condition) const {
        const auto found = std::ranges::find_if(
            m_search.trials, [&](const Trial& trial) { return trial.curve == 0 && condition(trial); });
        return found == m_search.trials.end() ? nullptr : &*found;
    }

    void followConstraints(const Vector& end) {
        const Point point = m_evaluator.at(end);
        const Vector reach = point.jacobian.cwiseAbs() * end.cwiseAbs().cwiseMax(origin().cwiseAbs());
        for (MeritTerm& term : m_model.terms) {
            if (term.mustBePositive) {
                const Index i = term.constraint;
                term.anchor.end = point.c[i];
                term.isCurved = !m_evaluator.problem().constraints[i].isAffine;
                const double rounding = 16.0 * machineEpsilon * (reach[i] + std::abs(term.anchor.start));
                const bool isTiny =
                    std::min(term.base.start, term.base.end) < tinySlackInRoundings * term.scale * rounding;
                term.blur = isTiny && std::isfinite(rounding) && m_search.trials.size() > 1 ? rounding : 0.0;
            }
        }
    }

    /// Whether each slack stays on its side of its constraint. Where one crosses, the merit's norm has a corner. So η
    /// stops there, which keeps that corner to one point.
    [[nodiscard]] bool keepsSigns(const Vector& end, double inside, double outside) {
        const std::array fractions = {inside, outside};
        for (std::size_t i = 0; i < fractions.size(); ++i) {
            m_probes.at(i).x = (1.0 - fractions.at(i)) * origin() + fractions.at(i) * end;
            m_evaluator.values(m_probes.at(i));
        }
        const auto keepsSign = [&](const MeritTerm& term) {
            const auto residual = [&](std::size_t i) {
                const double c =
                    term.isCurved ? m_probes.at(i).c[term.constraint] : valueOf(term.anchor, fractions.at(i));
                return valueOf(term.base, fractions.at(i)) - term.scale * c;
            };
            const double noise = 1e-9 * std::max(std::abs(term.base.start), std::abs(term.base.end));
            return !term.mustBePositive || residual(0) * residual(1) > 0.0 || std::abs(residual(1)) <= noise;
        };
        return (m_model.shiftNorm == 0.0 || outside < 1.0) && std::ranges::all_of(m_model.terms, keepsSign);
    }

    /// It reaches no other trial, so the patches do not change each other's values.
    void addPatch(const Trial& corrected) {
        double radius = lengthOf(corrected.x - origin());
        for (const Trial& trial : m_search.trials) {
            radius = &trial == &corrected ? radius : std::min(radius, lengthOf(corrected.x - trial.x));
        }
        if (!(radius > 1e-150)) {
            m_model.step.movesSlacksOnly = true;
            return;
        }
        // The slacks that the step alone would give there.
        MeritModel plain = m_model;
        plain.resetsSlacks = false;
        const std::vector<double> slacks = plain.slacksAt(m_evaluator, corrected.x);
        const Vector unknowns = unknownsAt(corrected);
        MeritPatch patch{coordinatesOf(corrected.x), radius};
        for (std::size_t i = 0; i < slacks.size(); ++i) {
            const MeritTerm& term = m_model.terms[i];
            const Ramp slack{slacks[i], unknowns[m_size + term.constraint]};
            patch.slacks.push_back(term.mustBePositive && std::isfinite(slack.end - slack.start) ? slack : Ramp());
        }
        m_model.step.patches.push_back(std::move(patch));
    }

    MeritModel& m_model;
    const LineSearch& m_search;
    Evaluator& m_evaluator;
    Index m_size;
    Vector m_units;
    std::array<Point, 2> m_probes;
};

/// The step of one model, under the weights of another.
MeritModel withStepOf(const MeritModel& followed, MeritModel model) {
    if (model.form != followed.form) {
        return model;
    }
    model.step = followed.step;
    for (std::size_t i = 0; i < model.terms.size(); ++i) {
        const MeritTerm own = std::exchange(model.terms[i], followed.terms[i]);
        model.terms[i].barrier = own.barrier;
        model.terms[i].linear = own.linear;
    }
    return model;
}

} // namespace

void makeMeritsFollowStep(Iterate& iterate, Evaluator& evaluator) {
    MeritModel followed = *iterate.meritModel;
    const bool hasOtherUnknowns = followed.form == MeritModel::Form::Slacks ||
                                  followed.form == MeritModel::Form::Shifts ||
                                  followed.form == MeritModel::Form::BarrierObjective;
    if (!hasOtherUnknowns || std::ranges::none_of(followed.terms, &MeritTerm::mustBePositive)) {
        return;
    }
    followed.step.from = followed.step.to = coordinatesOf(iterate.x());
    followed.step.units = coordinatesOf(iterate.units ? iterate.units->variables : Vector::Ones(iterate.x().size()));
    if (iterate.search) {
        StepFollower(followed, *iterate.search, evaluator).run();
    }
    const std::shared_ptr<const MeritModel> ofStep = iterate.meritModel;
    iterate.meritModel = std::make_shared<const MeritModel>(std::move(followed));
    std::shared_ptr<const MeritModel> lastSeen = ofStep;
    std::shared_ptr<const MeritModel> lastMade = iterate.meritModel;
    for (Phase& phase : iterate.phases) {
        if (phase.merit != lastSeen) {
            lastSeen = phase.merit;
            lastMade = lastSeen == ofStep
                           ? iterate.meritModel
                           : std::make_shared<const MeritModel>(withStepOf(*iterate.meritModel, *lastSeen));
        }
        phase.merit = lastMade;
    }
}

} // namespace innerpath
