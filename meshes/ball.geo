// The unit ball. Its surface is eight triangles, since Gmsh leaves slivers at a Sphere's poles.
DefineConstant[ size = 0.1 ];

Point(1) = {0, 0, 0};
Point(2) = {0, 0, 1, size};
Point(3) = {0, 0, -1, size};
For i In {0:3}
  Point(10 + i) = {(i == 0) - (i == 2), (i == 1) - (i == 3), 0, size};
EndFor
For i In {0:3}
  Circle(10 + i) = {10 + i, 1, 10 + (i + 1) % 4};
  Circle(20 + i) = {10 + i, 1, 2};
  Circle(30 + i) = {10 + i, 1, 3};
EndFor
For side In {20:30:10}
  For i In {0:3}
    Curve Loop(side + i) = {10 + i, side + (i + 1) % 4, -(side + i)};
    Surface(side + i) = {side + i} In Sphere {1};
  EndFor
EndFor
Surface Loop(1) = {20:23, 30:33};
Volume(1) = {1};

Physical Surface("rim") = {20:23, 30:33};
Physical Volume("gas") = {1};
