#include "core/analysis/basins.h"
#include "core/analysis/central_path.h"
#include "core/judge/optimality.h"
#include "core/picture/constraint_surfaces.h"
#include "core/picture/contours.h"
#include "core/picture/curves.h"
#include "core/picture/field_sheet.h"
#include "core/picture/framing.h"
#include "core/picture/landscape.h"
#include "core/picture/rasteriser.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <Eigen/Geometry>
#include <numbers>

namespace innerpath::testing {

/// The geometry behind the pictures, held against the problem's own functions.
class PicturesTest : public QObject {
    Q_OBJECT

    static BasinRequest mapOf(const std::string& name, const std::string& method, int side) {
        const ProblemPtr problem = problemOf(name);
        return {problem, configurationOf(method), {0, 1, problem->start}, {*problem->view[0], *problem->view[1]}, side,
                side};
    }

    static std::vector<Curve> curvesOf(const Problem& problem, const Window& window) {
        const Slice slice{0, 1, problem.start};
        SlicedProblem sliced(problem, slice, problem.start);
        return traceCurves(problem, sliced, slice, window, 150, 150, {}, {}, {});
    }

    /// To first order, the distance from the nearest constraint's surface.
    static double distanceFromSurface(Evaluator& evaluator, const Vector& x) {
        const Point point = evaluator.at(x);
        return point.c.cwiseAbs().cwiseQuotient(point.jacobian.rowwise().norm()).minCoeff();
    }

private slots:
    void cellsEqualSingleSolvesOnAnyNumberOfThreads() {
        const BasinRequest request = mapOf("himmelblau-disc", "null-space", 21);
        for (const unsigned int threads : {1U, 2U, 5U}) {
            const BasinMap map = computeBasins(request, threads);
            QCOMPARE(map.solutions.size(), 4U);
            for (int cell = 0; cell < 21 * 21; ++cell) {
                const Verdict single =
                    recordRun({request.problem, request.configuration, request.startOf(cell % 21, cell / 21)})->verdict;
                QVERIFY(map.cells[cell].status == single.status);
                QVERIFY(map.cells[cell].iterations == single.iterations);
                QVERIFY(map.ends.col(cell) == single.x);
            }
        }
    }

    void theDefaultMethodSolvesTheWholeWachterBieglerMap() {
        const BasinMap map = computeBasins(mapOf("wachter-biegler", "null-space", 100));
        QCOMPARE(std::ranges::count(map.cells, Status::Optimal, &BasinCell::status), 100 * 100);
        QVERIFY(maxNorm(map.ends.colwise() - vectorOf({1, 0, 0.5})) < 1e-6);
    }

    void constraintsInConflictAreMeshedWhole() {
        const ProblemPtr problem = problemOf("min z\nx^2 + y^2 + z^2 <= 1\nz >= -2\n(x - 3)^2 + y^2 + z^2 <= 1");
        SlicedProblem sliced(*problem, {0, 1, 2}, problem->start, problem->start);
        const SpaceBox box = SpaceBox::around({Interval{-2, 5}, Interval{-3, 3}, Interval{-3, 3}}, false);
        const ConstraintSurfaces surfaces = meshConstraints(*problem, sliced, box, {.faces = {}, .conflict = {0, 2}});
        double area = 0.0;
        for (const Facet& facet : surfaces.model.facets) {
            area += 0.5 * (facet.corners[1] - facet.corners[0]).cross(facet.corners[2] - facet.corners[0]).norm();
        }
        VERIFY_NEAR(area, 8.0 * std::numbers::pi, 0.5);
    }

    void theViewOfAnInfeasibleRunShowsBothSides() {
        const Interval range = viewRanges(*runOf("min x + y\nx^2 + y^2 <= 1\n(x - 3)^2 + y^2 <= 1"))[0];
        QVERIFY(range.contains(0.5));
        QVERIFY(range.contains(2.5));
    }

    void theViewHoldsTheSharpCornersOfASolid() {
        const std::vector<Interval> ranges = viewRanges(*runOf("max x*y*z\nx + 2y + 3z <= 6\nx, y, z >= 0"));
        for (const auto& [j, corner] : {std::pair(0, 6.0), std::pair(1, 3.0), std::pair(2, 2.0)}) {
            QVERIFY(ranges[j].contains(corner));
            QVERIFY(ranges[j].width() < 1.5 * corner);
        }
    }

    void meshesLieOnTheirSurfaces() {
        for (const char* name : {"sphere-plane", "wachter-biegler", "klee-minty"}) {
            const ProblemPtr problem = problemOf(name);
            const SpaceBox box = SpaceBox::around({*problem->view[0], *problem->view[1], *problem->view[2]}, false);
            SlicedProblem sliced(*problem, {0, 1, 2}, problem->start, problem->start);
            const Rgba meeting = {1, 2, 3, 1};
            const ConstraintSurfaces surfaces =
                meshConstraints(*problem, sliced, box, {.faces = {Rgba()}, .meeting = meeting});
            Evaluator evaluator(*problem);
            const double tolerance = 1e-3 * box.ranges[0].width(); // half a pixel
            QVERIFY(surfaces.model.facets.size() > 100);
            for (const Facet& facet : surfaces.model.facets) {
                for (const SpacePoint& corner : facet.corners) {
                    VERIFY_NEAR(distanceFromSurface(evaluator, corner), 0.0, tolerance);
                }
            }
            QCOMPARE(std::ranges::count(surfaces.model.strokes, meeting, &Stroke::colour) > 10,
                     problem->equalities.size() == 2);
            for (const Stroke& stroke : surfaces.model.strokes) {
                QVERIFY(stroke.colour != meeting ||
                        violationOf(*problem, evaluator.at(stroke.from).c) < 4.0 * tolerance);
            }
        }
    }

    void theSheetIsTheMeritFunction() {
        const RunPtr run = runOf(discProblem);
        const MeritModel& merit = *run->iterates[1].meritModel;
        SlicedProblem sliced(run->problem(), {0, 1, run->request.start}, run->request.start);
        FieldSheet sheet(run->problem(), sliced, merit, {{-0.6, 0.6}, {-0.6, 0.6}}, 60);
        const SpaceModel model = sheet.graph({});
        Evaluator evaluator(run->problem());
        QVERIFY(model.facets.size() > 5000);
        for (const Facet& facet : model.facets) {
            const Point point = evaluator.at(facet.corners[0].head<2>());
            VERIFY_NEAR(facet.corners[0].z(), std::min(merit.valueAt(run->problem(), point.x), sheet.heights().upper),
                        1e-3 * sheet.heights().width());
        }
    }

    /// A sawtooth would be far longer than the curve that it follows.
    void theRimOfABarriersGraphIsSmooth() {
        for (const char* text : {"min (x - 2)^2 + y^2\nx^2 + 2y^2 <= 1", "min x + y^2 - log(1 - x^2 - 2y^2)"}) {
            const ProblemPtr problem = problemOf(text);
            SlicedProblem sliced(*problem, {0, 1, problem->start}, problem->start);
            const SheetStyle style{.ground = {}, .constraints = {Rgba()}, .rim = {1, 2, 3, 1}};
            FieldSheet sheet(*problem, sliced, barrierModel(*problem, 0.2), {{-1.13, 1.2}, {-0.9, 0.83}}, 60);
            double climb = 0.0;
            for (const Stroke& stroke : sheet.graph(style).strokes) {
                climb += stroke.colour == style.rim ? std::abs(stroke.to.z() - stroke.from.z()) : 0.0;
            }
            QVERIFY2(climb > 0.0 || problem->constraints.empty(), text);
            QVERIFY2(climb < 2.1 * sheet.heights().width(), text); // once up, and once down
        }
    }

    void theLevelSurfacePassesThroughItsPoint() {
        const ProblemPtr problem = problemOf("max x*y*z\nx^2 + 2y^2 + 3z^2 <= 6");
        const Vector solution = vectorOf({std::sqrt(2.0), 1.0, std::sqrt(2.0 / 3.0)});
        SlicedProblem sliced(*problem, {0, 1, 2}, solution, problem->start);
        const SpaceBox box = SpaceBox::around({Interval{0, 2.5}, Interval{0, 1.8}, Interval{0, 1.5}}, false);
        const std::vector<Facet> facets = meshLevelSurface(sliced, box, solution, {}).model.facets;
        QVERIFY(facets.size() > 100);
        for (const Facet& facet : facets) {
            const Point corner = Evaluator(*problem).at(facet.corners[0]);
            VERIFY_NEAR(corner.f, -2.0 / std::sqrt(3.0), 0.01);
            QVERIFY(corner.c[0] < 0.02); // it touches the ellipsoid from outside
        }
    }

    void theEdgesOfTheFeasibleSetEndAtItsCorners() {
        const ProblemPtr problem = problemOf("min x\nx^2 - y <= 0\nx + y <= 2\ny >= -0.5");
        const std::vector<Curve> curves = curvesOf(*problem, {{-3, 3}, {-1, 5}});
        for (const Curve& curve : curves) {
            QCOMPARE(curve.edges.size(), curve.constraint == 2 ? 0U : 1U);
            for (const Polyline& edge : curve.edges) {
                VERIFY_NEAR(std::min(edge.front().x, edge.back().x), -2.0, 0.005);
                VERIFY_NEAR(std::max(edge.front().x, edge.back().x), 1.0, 0.005);
            }
        }
        QCOMPARE(curves.size(), 3U);
    }

    void roundLevelsKeepTheirOrder() {
        const std::vector<double> levels = {-0.013, 0.943, 1.86, 1234.0, 1234.7};
        const std::vector<double> rounded = roundLevels(levels, -1.0);
        QCOMPARE(rounded, (std::vector{0.0, 1.0, 100.0, 1000.0, 1234.5}));
    }

    void aPartlySolvedMapAlreadyHasItsBorders() {
        const BasinRequest request = mapOf("wachter-biegler", "textbook", 120);
        const BasinMap whole = computeBasins(request);
        int wrong = 0;
        BasinMap partial = whole;
        for (const std::int32_t cell : std::span(whole.order).subspan(whole.order.size() / 5)) {
            partial.cells[cell] = {};
        }
        for (int cell = 0; cell < 120 * 120; ++cell) {
            wrong += partial.shownAt(cell % 120, cell / 120).status == whole.cells[cell].status ? 0 : 1;
        }
        QCOMPARE(whole.solvedCount, whole.cells.size());
        QVERIFY2(wrong < 120 * 120 / 500, std::to_string(wrong).c_str());
    }

    void rowsHoldTheFunctionsAtThePixelsCentres() {
        Graph graph; // of degree 1 in each variable, so that straight lines between samples are exact
        const NodeId x = graph.input(0);
        const NodeId y = graph.input(1);
        const BlockTape tape(graph, std::array{graph.apply(Op::Multiply, x, y), graph.apply(Op::Subtract, x, y), y});
        for (const Sampling sampling : {Sampling::EachPixel, Sampling::EverySecond}) {
            for (const int width : {2, 7, 10}) {
                GroundRows rows(
                    tape, {{{0.0, 1.0 * width}, {0.0, 9.0}}, width, 9, sampling, Narrowing({}), Narrowing({})}, -1);
                for (int row = 0; row < 9; ++row) {
                    for (const int asked : {row + 1, row, row - 1}) {
                        const float height = 8.5F - static_cast<float>(asked);
                        for (int entry = 0; entry < width + 2; ++entry) {
                            const float across = static_cast<float>(entry) - 0.5F;
                            VERIFY_NEAR(rows[asked].field[entry], across * height, 1e-4);
                            VERIFY_NEAR(rows[asked].inequality[entry], across - height, 1e-4);
                            VERIFY_NEAR(rows[asked].objective[entry], height, 1e-4);
                        }
                    }
                }
            }
        }
    }

    void crossingSurfacesAreSortedInEachPixel() {
        const auto sheet = [](double tilt, const Rgba& colour) {
            const SpacePoint zero = SpacePoint::Zero();
            return Facet{{SpacePoint(-1, -1, -tilt), SpacePoint(1, -1, tilt), SpacePoint(0, 3, 0)},
                         {zero, zero, zero},
                         colour,
                         false};
        };
        const SpaceModel model{{sheet(1.0, {255, 0, 0, 1}), sheet(-1.0, {0, 0, 255, 1})}, {}};
        const Projection fromAbove(SpaceBox::around({{{-1, 1}, {-1, 1}, {-1, 1}}}, false),
                                   {0.0, std::numbers::pi / 2.0}, 100, 100);
        const Bitmap image = rasterise(std::array{&model}, fromAbove, 100, 100, 1.0, 1);
        QCOMPARE(image.pixels[50 * 100 + 53], 0xFFFF0000U);
        QCOMPARE(image.pixels[50 * 100 + 46], 0xFF0000FFU);
    }

    void curvesLieOnTheirConstraintsAndTheBoundaryWhereTheTheoremPutsIt() {
        const ProblemPtr problem = problemOf("wachter-biegler");

        const std::vector<Curve> curves = curvesOf(*problem, {{-3, 3}, {-2, 4}});
        const auto parabola = std::ranges::find(curves, "(1) x1^2 - x2 + a = 0", &Curve::label);
        const auto boundary = std::ranges::find(curves, "the theorem's wall", &Curve::label);
        QVERIFY(parabola != curves.end());
        QVERIFY(boundary != curves.end());
        for (const PlanePoint& point : parabola->lines.at(0)) {
            VERIFY_NEAR(point.y, point.x * point.x - 1.0, 2e-3);
        }
        VERIFY_NEAR(boundary->lines.at(0).at(0).x, -1.0, 1e-9);
    }

    void curvesEndAtTheirConditionsAndAtPoles() {
        const ProblemPtr problem = problemOf("min x + y\n1/(x - 0.013) = y\ndraw curve \"arc\": x^2 + y^2 = 1, y >= 0");
        const std::vector<Curve> curves = curvesOf(*problem, {{-2, 2}, {-2, 2}});
        QVERIFY(curves.size() == 2);
        QVERIFY(curves[0].lines.size() == 2);
        QVERIFY(curves[1].lines.size() == 1);
        QVERIFY(std::ranges::min(curves[1].lines[0], {}, &PlanePoint::y).y >= 0.0);
    }

    void levelsCrowdTowardsTheMinimumAndSkipWhatIsUndefined() {
        std::vector<double> samples(500, notANumber);
        for (int i = 0; i < 1000; ++i) {
            samples.push_back(i);
        }
        const std::vector<double> levels = quantileLevels(samples);
        QVERIFY(levels.size() == levelCount);
        QVERIFY(std::ranges::is_sorted(levels));
        QVERIFY(levels[1] - levels[0] < 0.5 * (levels[14] - levels[13]));
    }

    void aMeritWithoutRoomGivesWayToTheViolation() {
        const RunPtr run = runOf("burke-han");
        LandscapeRequest request;
        request.problem = run->request.problem;
        request.start = run->request.start;
        request.slice = {0, noIndex, request.start};
        request.window = {{-4, 4}, {0, 1}};
        request.width = 801;
        request.model = *run->iterates.front().meritModel;
        QVERIFY(!computeLandscape(request, Quality::Full).showsViolation);
        request.model = *run->iterates.back().meritModel;
        const Landscape landscape = computeLandscape(request, Quality::Full);
        QVERIFY(landscape.showsViolation);
        VERIFY_NEAR(landscape.profile.back(), Evaluator(run->problem()).at(vectorOf({4})).c.norm(), 1e-9);
    }

    void theCentralPathIsStationaryForEachMu() {
        const RunPtr run = runOf("central-path-lp");
        const CentralPath path = traceCentralPath(*run);
        QVERIFY(path.points.size() > 20);
        QVERIFY(path.note.empty());
        Evaluator evaluator(run->problem());
        for (std::size_t i = 1; i < path.points.size(); ++i) { // the first is the solution, at μ = 0
            const Point point = evaluator.at(path.points[i]);
            const Vector multipliers = path.mus[i] * point.c.cwiseInverse();
            QVERIFY(point.c.minCoeff() > 0.0);
            QVERIFY(maxNorm(point.lagrangianGradient(multipliers)) < 1e-4 * maxNorm(multipliers));
        }
        QVERIFY((path.points.back() - vectorOf({2.24, 1.29})).norm() < 0.02);
        QCOMPARE(traceCentralPath(*runOf("wachter-biegler")).note,
                 ""); // it leaves for infinity, and does not break off
        for (const char* name : {"maratos", "infeasible-unique"}) {
            VERIFY_CONTAINS(traceCentralPath(*runOf(name)).note, "no central path");
        }
    }
};

INNERPATH_SUITE("pictures", PicturesTest)

} // namespace innerpath::testing

#include "pictures_test.moc"
