// The box [-0.2, 3] x [0, 2.2] above a ramp from (0, 0) to (3, 1.7).
// The default size gives about 19,200 triangles.
DefineConstant[ size = 0.0234 ];

Point(1) = {-0.2, 0, 0, size};
Point(2) = {0, 0, 0, size};
Point(3) = {3, 1.7, 0, size};
Point(4) = {3, 2.2, 0, size};
Point(5) = {-0.2, 2.2, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("inlet") = {5};
Physical Curve("outlet") = {3};
Physical Curve("walls") = {1, 2, 4};
Physical Surface("gas") = {1};
