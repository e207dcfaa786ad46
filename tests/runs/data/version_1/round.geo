// Half a disc: one straight wall and one round one.
Point(1) = {0, 0, 0, 0.6};
Point(2) = {1, 0, 0, 0.6};
Point(3) = {0, 1, 0, 0.6};
Point(4) = {-1, 0, 0, 0.6};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 2};
Curve Loop(1) = {1, 2, 3};
Plane Surface(1) = {1};

Physical Curve("round") = {1, 2};
Physical Curve("straight") = {3};
Physical Surface("gas") = {1};
