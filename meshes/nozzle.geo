// The upper half of a slender nozzle. Its throat at x = 0 has the half-height 0.05, and both ends
// have twice that.
DefineConstant[ size = 0.025 ];

n = 80;
For i In {0:n}
  x = 2 * i / n - 1;
  Point(10 + i) = {x, 0.075 - 0.025 * Cos(Pi * x), 0, size};
EndFor
Point(1) = {-1, 0, 0, size};
Point(2) = {1, 0, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 10 + n};
Spline(3) = {10 + n:10};
Line(4) = {10, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("symmetry") = {1};
Physical Curve("outlet") = {2};
Physical Curve("wall") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
