// The square [-10, 10]^2, unstructured, with matching nodes on opposite sides.
DefineConstant[ size = 0.5 ];

Point(1) = {-10, -10, 0, size};
Point(2) = {10, -10, 0, size};
Point(3) = {10, 10, 0, size};
Point(4) = {-10, 10, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Periodic Curve{2} = {4} Translate{20, 0, 0};
Periodic Curve{3} = {1} Translate{0, 20, 0};

// Delaunay's triangles are irregular; the default algorithm's are nearly all equilateral.
Mesh.Algorithm = 5;
