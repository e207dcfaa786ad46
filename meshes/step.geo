// The channel [0, 3] x [0, 1] with a step of height 0.2 from x = 0.6.
// The default size gives about 11,000 triangles.
DefineConstant[ size = 0.0232 ];

Point(1) = {0, 0, 0, size};
Point(2) = {0.6, 0, 0, size};
Point(3) = {0.6, 0.2, 0, size};
Point(4) = {3, 0.2, 0, size};
Point(5) = {3, 1, 0, size};
Point(6) = {0, 1, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 1};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("inlet") = {6};
Physical Curve("outlet") = {4};
Physical Curve("walls") = {1, 2, 3, 5};
Physical Surface("gas") = {1};
