// A quarter of the ring between the radii 1 and 1.384.
DefineConstant[ size = 0.05 ];

Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {1.384, 0, 0, size};
Point(4) = {0, 1.384, 0, size};
Point(5) = {0, 1, 0, size};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("outlet") = {1};
Physical Curve("outer") = {2};
Physical Curve("inlet") = {3};
Physical Curve("inner") = {4};
Physical Surface("gas") = {1};
