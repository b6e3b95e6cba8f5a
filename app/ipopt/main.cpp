// Ipopt's companion program: one JSON request on standard input, and one JSON line per iterate on standard output.

#include "app/ipopt/adapter.h"
#include "core/io/json_text.h"
#include "core/language/problem_reader.h"

#include <iostream>

namespace innerpath {
namespace {

std::vector<double> listOf(const Vector& vector) {
    return {vector.begin(), vector.end()};
}

Vector vectorOf(const Json& list) {
    const std::vector<double> values = list;
    return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

std::shared_ptr<const Units> unitsOf(const Json& request) {
    if (!request.contains("units")) {
        return nullptr;
    }
    const Json& units = request.at("units");
    return std::make_shared<const Units>(
        Units{vectorOf(units.at("variables")), units.at("objective"), vectorOf(units.at("constraints"))});
}

void setOptions(Ipopt::OptionsList& options, const Json& values) {
    for (const auto& [key, value] : values.items()) {
        if (value.is_string()) {
            options.SetStringValue(key, value.get<std::string>());
        } else if (value.is_number_integer()) {
            options.SetIntegerValue(key, value.get<int>());
        } else {
            options.SetNumericValue(key, value.get<double>());
        }
    }
    // Ipopt's `tol` is for its scaled problem, but the last point is judged unscaled.
    options.SetNumericValue("constr_viol_tol", values.at("tol").get<double>());
    options.SetNumericValue("compl_inf_tol", values.at("tol").get<double>());
}

int serve(const Json& request) {
    const ProblemPtr problem =
        readProblem(request.at("text").get<std::string>(), request.at("parameters").get<ParameterValues>()).problem;
    const Vector start = vectorOf(request.at("start"));
    if (!problem || start.size() != problem->variableCount()) {
        throw std::runtime_error("the request holds no usable problem");
    }
    const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = makeQuietIpopt();
    setOptions(*ipopt->Options(), request.at("options"));
    const IpoptResult result = solveWithIpopt(
        *ipopt, *problem, start,
        [](const IpoptIterate& iterate) {
            std::cout << Json{{"x", listOf(iterate.x)},
                              {"mu", iterate.mu},
                              {"alpha", iterate.alpha},
                              {"restoration", iterate.isRestoration},
                              {"multipliers", listOf(iterate.multipliers)},
                              {"objective_scale", iterate.objectiveScale}}
                      << std::endl;
        },
        unitsOf(request));
    std::cout << Json{{"status", result.status},
                      {"x", listOf(result.x)},
                      {"multipliers", listOf(result.multipliers)},
                      {"iterations", result.iterations}}
              << std::endl;
    return 0;
}

} // namespace
} // namespace innerpath

int main(int argc, char** /*argv*/) {
    try {
        if (argc > 1) {
            throw std::runtime_error("this program is started by innerpath; use: innerpath solve FILE --method ipopt");
        }
        return innerpath::serve(innerpath::Json::parse(std::cin));
    } catch (const std::exception& error) {
        std::cerr << "innerpath-ipopt: " << error.what() << '\n';
        return 2;
    }
}
