// The upper half of a wedge with a half-angle of 10 degrees. Its tip is at the origin.
DefineConstant[ size = 0.025, angle = 10 ];

Point(1) = {-0.25, 0, 0, size};
Point(2) = {0, 0, 0, size};
Point(3) = {1, Tan(angle * Pi / 180), 0, size};
Point(4) = {1, 1, 0, size};
Point(5) = {-0.25, 1, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("symmetry") = {1};
Physical Curve("wedge") = {2};
Physical Curve("outlet") = {3};
Physical Curve("far field") = {4, 5};
Physical Surface("gas") = {1};
