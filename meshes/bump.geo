// A channel with a smooth bump on its floor.
// Its splines have a continuous curvature, which degree 3 needs.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.1 ];

n = 600;
For i In {0:n}
  x = 3 * i / n - 1.5;
  Point(10 + i) = {x, 0.0625 * Exp(-25 * x^2), 0};
EndFor
Point(1) = {1.5, 0.8, 0};
Point(2) = {-1.5, 0.8, 0};
Spline(1) = {10:10 + n};
Line(2) = {10 + n, 1};
Line(3) = {1, 2};
Line(4) = {2, 10};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * (0.4 + sqrt(x^2 + y^2))", size);
Background Field = 1;

Physical Curve("floor") = {1};
Physical Curve("outlet") = {2};
Physical Curve("ceiling") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
