#pragma once

#include "core/math/types.h"

// The numbers by which the judge decides what is not proved. `core.thresholds` has a problem on either side of each.
// Numbers that only say where to probe, or for how long, stand beside their probes.
//
// A variable's length is its magnitude, or its typical size if it ends at 0. A function's terms are Σⱼ|∂c/∂xⱼ|·lengthⱼ.
namespace innerpath::thresholds {

// Rounding.

/// A slope or a multiplier below this fraction of the terms that cancel in it is noise: some hundred roundings.
inline constexpr double noise = 1e-13;
/// A violation above this fraction of its terms is real. Linear constraints that agree to it are parallel.
inline constexpr double rounding = 1e-12;

// Feasibility.

/// The absolute violation that the methods' own stop tests accept, as other solvers do.
inline constexpr double feasibility = 1e-6;
/// A constraint is met, or is active, if it misses 0 by at most this fraction of its terms: the printed digits.
inline constexpr double met = 1e-6;
/// A run that converges to 0 may stop at √tol of the variable's size. So a coordinate below this is also tried as 0.
inline constexpr double nearZero = 1e-4;
/// A move lowers the violation if it takes off this fraction. The methods stop where about 1e-6 is left to gain.
inline constexpr double minGainInViolation = 1e-3;

// Nearness to a KKT point.

/// Each λᵢcᵢ must be below this times max(1, |f|), or a gradient that explodes would excuse any of them.
inline constexpr double complementarity = 1e-5;
/// A relative distance d from a minimum of order p costs dᵖ of the objective's variation. A method may stop once that
/// is below `tol`, and the verdict allows this many times more, since other solvers stop by their own rules. The
/// enclosure of the KKT error has the same room, since no double may lie nearer to the solution.
inline constexpr double leeway = 100.0;
/// A stricter `tol` asks more of the KKT error only, since rounding limits what ill-conditioned problems can show.
inline constexpr Interval usefulTolerances{1e-8, 1e-3};
/// A step below this fraction of a variable changes no printed digit, and needs no second one to show where it leads.
inline constexpr double negligibleStep = 1e-6;
/// Newton's steps shrink by (p − 2)/(p − 1) at a minimum of order p. Above this ratio, p is not taken to be 2.
inline constexpr double singularRatio = 0.3;
/// A minimum that is flatter than x²¹ cannot be told from a slope without end, on which the steps do not shrink.
inline constexpr double maxOrder = 21.0;
inline constexpr double slowestRatio = (maxOrder - 2.0) / (maxOrder - 1.0);

// When a near point is probed for a slope. A needless probe costs only time.

/// A curvature below this fraction of the slope's terms lets noise in the slope move the point by 1e-4.
inline constexpr double flatCurvature = 1e-9;
/// The enclosure of a slope is wider than this fraction of its terms.
inline constexpr double blurredSlope = 1e-6;
/// Newton's step is above this fraction of the way so far. On the tail of exp(−x) it is 1e-3 when the slope underflows.
inline constexpr double stepOfTravel = 1e-4;
/// Steps that shrink as fast as on x⁴ do not do so by chance on a tail, so their one flat direction needs no probe.
inline constexpr double trustedOrder = 4.5;
/// Over a tenth of the way a slope keeps a tenth of its fall, and a saddle a hundredth. This lies between.
inline constexpr double fallOfSlope = 0.03;

// Multipliers.

/// Into a cusp of order p each step raises them by 2 − 1/p or more, and at a KKT point not at all. This lies between.
inline constexpr double multiplierGrowth = 1.3;
/// At a regular point their terms only match the objective's. Above this ratio their constraints must be shown to
/// cross.
inline constexpr double hugeMultipliers = 100.0;
/// Gradients cancel if this fraction of the largest is left. That holds up to 1e-2 from a contact.
inline constexpr double cancelled = 1e-2;
/// Constraints touch if they miss each other by less than this fraction of their terms: what rounding may do.
inline constexpr double contactGap = 100.0 * machineEpsilon;

// Running off.

/// An ending this many sizes from the start is probed for unboundedness, whatever the method claims.
inline constexpr double farTravel = 1e3;
/// This many times its size away, the highest powers swamp all else, and their gradients cancel anywhere.
inline constexpr double runAway = 1e8;
/// The objective must keep improving over this many powers of ten beyond the last point.
inline constexpr double decades = 30.0;
/// Of the first gain per power of ten. Over all of them, ln ln x keeps this fraction, and the bounded −x^−0.05 does
/// not.
inline constexpr double keptGain = 0.1;
/// Where only a few powers of ten can be seen, each must gain this fraction of the one before: ln x gains all of it.
inline constexpr double undiminishedGain = 0.95;
/// A singularity is looked for within this fraction of a length. A method that runs into one comes much nearer.
inline constexpr double singularityDistance = 1e-5;

// Kinks.

/// A slope jumps if it changes as much across this fraction of a length as across 100 times that, within a factor of 3.
inline constexpr double kinkDistance = 1e-6;

} // namespace innerpath::thresholds
