// A cylinder of unit diameter at the origin, in a box. Cells grow away from it.
DefineConstant[ size = 0.04 ];

Point(1) = {-1.5, -3, 0, 3 * size};
Point(2) = {3, -3, 0, 4 * size};
Point(3) = {3, 3, 0, 4 * size};
Point(4) = {-1.5, 3, 0, 3 * size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0, 0, 0, size};
Point(6) = {0.5, 0, 0, size};
Point(7) = {0, 0.5, 0, size};
Point(8) = {-0.5, 0, 0, size};
Point(9) = {0, -0.5, 0, size};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Circle(7) = {8, 5, 9};
Circle(8) = {9, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("far field") = {1, 3, 4};
Physical Curve("outlet") = {2};
Physical Curve("cylinder") = {5:8};
Physical Surface("gas") = {1};
