// The meridian plane of a cone of unit length, with its tip at the origin. The half-angle is in
// degrees. The top leans so that it stays ahead of the shock.
DefineConstant[ size = 0.02, angle = 15, height = 0.85 ];

Point(1) = {-0.1, 0, 0, size};
Point(2) = {0, 0, 0, size / 4};
Point(3) = {1, Tan(angle * Pi / 180), 0, size};
Point(4) = {1, height, 0, size};
Point(5) = {-0.1, 0.1, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("axis") = {1};
Physical Curve("cone") = {2};
Physical Curve("outlet") = {3};
Physical Curve("far field") = {4, 5};
Physical Surface("gas") = {1};
