#pragma once

namespace innerpath::testing {

/// Returns the time that muParser takes for the field.
double benchmarkField();
/// The same field compiled with every liberty, into 1000×700 values.
void compiledField(double* values, int columns, int rows);

/// The time of a plain frame: that field by muParser, and a replot of a QCPColorMap.
double benchmarkPlainFrame();

/// Each of these runs in a process of its own, so that its peak memory is its own.
void benchmarkStartUp();
void benchmarkDrag(double plainFrame);
void benchmarkOrbit(double plainFrame);
void benchmarkBasinMap(const char* problem, const char* method, const char* colouring);
void benchmarkLargeProblem(int variables);
void benchmarkLongRun();

} // namespace innerpath::testing
