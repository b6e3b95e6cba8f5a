#pragma once

#include "core/scene/frame.h"
#include "ui/figures/canvas.h"

// What the phases of an iteration computed, drawn from the record alone.
namespace innerpath {

/// Arrows, arcs and trials, and the conditions that the phase at the cursor tested.
void drawStepGeometry(Canvas& canvas, const Frame& frame);
/// The ellipses of the phases' matrices, in the plane of the slice.
void drawEllipses(Canvas& canvas, const Frame& frame);
/// ∇f beside the chain of λᵢ∇cᵢ, which reaches its tip at a KKT point. `onScreen` is linear: it maps a direction.
void drawBalance(Canvas& canvas, const Frame& frame, const Canvas::Projector& onScreen);

} // namespace innerpath
