// The meridian plane of the front of a unit sphere. The inlet lies ahead of the bow shock from
// Mach 2 on.
DefineConstant[ size = 0.02 ];

Point(1) = {0, 0, 0};
Point(2) = {-1.5, 0, 0, size};
Point(3) = {-1, 0, 0, size};
Point(4) = {0, 1, 0, 2 * size};
Point(5) = {0, 2.4, 0, 3 * size};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Ellipse(4) = {5, 1, 5, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("axis") = {1};
Physical Curve("sphere") = {2};
Physical Curve("outlet") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
