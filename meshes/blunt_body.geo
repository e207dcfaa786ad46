// The front of a cylinder of unit diameter, with room for its bow shock from Mach 2 on.
DefineConstant[ size = 0.03 ];

Point(1) = {0, 0, 0};
Point(2) = {0, 0.5, 0, size};
Point(3) = {-0.5, 0, 0, size};
Point(4) = {0, -0.5, 0, size};
Point(5) = {0, -2.6, 0, 3 * size};
Point(6) = {-1.5, 0, 0, 1.5 * size};
Point(7) = {0, 2.6, 0, 3 * size};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Ellipse(4) = {5, 1, 5, 6};
Ellipse(5) = {6, 1, 7, 7};
Line(6) = {7, 2};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("body") = {1, 2};
Physical Curve("outlet") = {3, 6};
Physical Curve("far field") = {4, 5};
Physical Surface("gas") = {1};
