// The front of a cylinder of unit diameter, with room for its bow shock from Mach 2 on.
DefineConstant[ size = 0.016 ];

Point(1) = {0, 0, 0};
Point(2) = {0, 0.5, 0};
Point(3) = {-0.5, 0, 0};
Point(4) = {0, -0.5, 0};
Point(5) = {0, -2.6, 0};
Point(6) = {-1.5, 0, 0};
Point(7) = {0, 2.6, 0};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Ellipse(4) = {5, 1, 5, 6};
Ellipse(5) = {6, 1, 7, 7};
Line(6) = {7, 2};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + 3 * max(0, sqrt((x + 0.5)^2 + y^2) - 0.25))", size);
Background Field = 1;

Physical Curve("body") = {1, 2};
Physical Curve("outlet") = {3, 6};
Physical Curve("far field") = {4, 5};
Physical Surface("gas") = {1};
