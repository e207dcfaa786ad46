// The box [0, 3] x [0, 1] in 54 x 18 squares. The wall starts at x = 1/6.
Point(1) = {0, 0, 0};
Point(2) = {1/6, 0, 0};
Point(3) = {3, 0, 0};
Point(4) = {3, 1, 0};
Point(5) = {0, 1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Transfinite Curve{1} = 4;
Transfinite Curve{2} = 52;
Transfinite Curve{4} = 55;
Transfinite Curve{3, 5} = 19;
Transfinite Surface{1} = {1, 3, 4, 5};
Recombine Surface{1};

Physical Curve("wall") = {2};
Physical Curve("open") = {1, 3, 4, 5};
Physical Surface("gas") = {1};
