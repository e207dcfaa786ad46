// The unit disc. The default size gives about 13,500 triangles.
DefineConstant[ size = 0.02352 ];

Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {0, 1, 0, size};
Point(4) = {-1, 0, 0, size};
Point(5) = {0, -1, 0, size};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Circle(3) = {4, 1, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};

Physical Curve("rim") = {1, 2, 3, 4};
Physical Surface("gas") = {1};
