// The square [-1, 1]^2, unstructured. The default size gives about 65,000 points at degree 2.
DefineConstant[ size = 0.01706 ];

Point(1) = {-1, -1, 0, size};
Point(2) = {1, -1, 0, size};
Point(3) = {1, 1, 0, size};
Point(4) = {-1, 1, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("rim") = {1:4};
Physical Surface("gas") = {1};
