// The NACA 0012, continued to its sharp trailing edge, in a far field of 150 chords.
DefineConstant[ size = 0.018, shock = 0.008, growth = 0.38, far = 150 ];

tail = 1.00893041136514;
n = 100;
For i In {1:n - 1}
  x = tail * Sin(i * Pi / (2 * n))^2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1015 * x^4);
  Point(1000 - i) = {x, y, 0};
  Point(1000 + i) = {x, -y, 0};
EndFor
Point(1000) = {0, 0, 0};
Point(1) = {tail, 0, 0};
// One closed spline would round the tail off.
Spline(1) = {1, 1000 - n + 1:1000 + n - 10};
Spline(6) = {1000 + n - 10:1000 + n - 1, 1};

Point(2) = {0.5, 0, 0};
Point(3) = {0.5 + far, 0, 0};
Point(4) = {0.5, far, 0};
Point(5) = {0.5 - far, 0, 0};
Point(6) = {0.5, -far, 0};
Circle(2) = {3, 2, 4};
Circle(3) = {4, 2, 5};
Circle(4) = {5, 2, 6};
Circle(5) = {6, 2, 3};
Curve Loop(1) = {2:5};
Curve Loop(2) = {1, 6};
Plane Surface(1) = {1, 2};

// Cells are smallest at both edges. They grow slowly beside the airfoil, and fast beyond.
Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * sqrt(max(0, abs(x - 0.5) - 0.5)^2 + y^2) + %g * max(0, sqrt((x - 0.5)^2 + y^2) - 1)",
                     size, growth / 4, 0.6 * growth);
Field[2] = MathEval;
Field[2].F = Sprintf("min(%g + %g * sqrt(x^2 + y^2), %g + %g * sqrt((x - %.9g)^2 + y^2))",
                     size / 8, growth / 2, size / 60, growth, tail);

// Small and even cells where the strong shock stands at Mach 0.8.
Field[3] = MathEval;
Field[3].F = Sprintf("%g + %g * sqrt(max(0, abs(x - 0.64) - 0.03)^2 + max(0, abs(y - 0.3) - 0.3)^2)",
                     shock, growth);
Field[4] = Min;
Field[4].FieldsList = {1:3};
Background Field = 4;
Mesh.MeshSizeExtendFromBoundary = 0;
// Gmsh shakes the points by a share of the whole domain, which would tangle the tail.
Mesh.RandomFactor = 1e-12;

Physical Curve("airfoil") = {1, 6};
Physical Curve("far field") = {2:5};
Physical Surface("gas") = {1};
