// Cell sizes for the bow shock of a unit sphere at the origin, in a stream along x. A script sets
// `size` and includes this one. The cells have that size where the shock crosses the axis, and grow
// from there: the coarser ones behind it even out the streaks that a captured shock leaves.
DefineConstant[ mach = 3 ];

// Billig's fits for the shock's distance from the nose, and its radius of curvature.
stand_off = 0.143 * Exp(3.24 / mach^2);
radius = 1.143 * Exp(0.54 / (mach - 1)^1.2);

distance = Sprintf("abs(x + 1 + %g - (y^2 + z^2) / %g)", stand_off, 2 * radius);
along = Sprintf("%g * (1 + 8 * (y^2 + z^2))", size);
largest = Sprintf("max(0.3, %g)", 8 * size);
Field[1] = MathEval;
Field[1].F = StrCat("min(", largest, ", ", along, " + 0.5 * max(0, ", distance, " - 0.025))");
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

// Rounder tetrahedra allow a longer step.
Mesh.OptimizeThreshold = 0.6;
