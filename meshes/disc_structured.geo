// The unit disc in five blocks of quadrilaterals: a square, and four around it.
// There are 2 n^2 + 8 n m triangles: 16,896, 4,224 and 1,056 for n = 48, 24 and 12.
DefineConstant[ n = 48 ];
m = 2 * n / 3;
a = 0.3;
b = Sqrt(0.5);

Point(1) = {a, a, 0};
Point(2) = {-a, a, 0};
Point(3) = {-a, -a, 0};
Point(4) = {a, -a, 0};
Point(5) = {b, b, 0};
Point(6) = {-b, b, 0};
Point(7) = {-b, -b, 0};
Point(8) = {b, -b, 0};
Point(9) = {0, 0, 0};
For i In {1:4}
  next = i % 4 + 1;
  Line(i) = {i, next};
  Circle(4 + i) = {4 + i, 9, 4 + next};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  Curve Loop(i) = {8 + i, 4 + i, -(9 + i % 4), -i};
  Plane Surface(i) = {i};
EndFor
Curve Loop(5) = {1:4};
Plane Surface(5) = {5};

Transfinite Curve{1:8} = n + 1;
Transfinite Curve{9:12} = m + 1;
Transfinite Surface{1:5};
Recombine Surface{1:5};

Physical Curve("rim") = {5:8};
Physical Surface("gas") = {1:5};
