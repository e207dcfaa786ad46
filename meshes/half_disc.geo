// The upper half of the unit disc. With an axis, it is a ball.
DefineConstant[ size = 0.05 ];

Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {0, 1, 0, size};
Point(4) = {-1, 0, 0, size};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 2};
Curve Loop(1) = {1:3};
Plane Surface(1) = {1};

Physical Curve("rim") = {1, 2};
Physical Curve("axis") = {3};
Physical Surface("gas") = {1};
