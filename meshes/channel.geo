// A channel with a smooth bump on its floor. 
DefineConstant[ size = 0.1, height = 0.04 ];

// The bump is height * cos^2(pi x) for |x| < 1/2.
n = 40;
For i In {0:n}
  x = i / n - 0.5;
  Point(10 + i) = {x, height * Cos(Pi * x)^2, 0, size / 3};
EndFor
Point(1) = {1, 0, 0, size};
Point(2) = {1, 0.4, 0, size};
Point(3) = {-1, 0.4, 0, size};
Point(4) = {-1, 0, 0, size};
Line(1) = {10 + n, 1};
Line(2) = {1, 2};
Line(3) = {2, 3};
Line(4) = {3, 4};
Line(5) = {4, 10};
Spline(6) = {10:10 + n};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("floor") = {1, 5, 6};
Physical Curve("ceiling") = {3};
Physical Surface("gas") = {1};
