// Half a swept, tapered wing with NACA 0012 sections and a flat tip. Its root has a chord of 1 and
// stands on the plane z = 0. The stream is along x, and lift along y. The planform's area is 1.17.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.06, growth = 0.4, far = 12, span = 1.5, taper = 0.56, sweep = 30 ];

lag = span * Tan(sweep * Pi / 180);
tail = 1.00893041136514;
n = 40;
For section In {0:1}
  scale = (1 + section * (taper - 1)) / tail;
  nose = 1000 * (section + 1);
  For i In {1 - n:n}
    x = tail * Sin(i * Pi / (2 * n))^2;
    y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1015 * x^4);
    Point(nose + i) = {section * lag + scale * x, scale * (i == n ? 0 : i < 0 ? -y : y), section * span};
  EndFor
  // The nose has a curve of its own, so that no kink lies on the leading edge.
  Spline(nose + 1) = {nose + n, nose + 1 - n:nose - n / 4};
  Spline(nose + 2) = {nose - n / 4:nose + n / 4};
  Spline(nose + 3) = {nose + n / 4:nose + n};
  Curve Loop(nose) = {nose + 1:nose + 3};
EndFor
Ruled ThruSections(1) = {1000, 2000};
Recursive Delete { Curve{1001:1003, 2001:2003}; }
Delete { Point{:}; }

Sphere(2) = {0.5, 0, 0, far, 0, Pi / 2};
BooleanDifference(3) = { Volume{2}; Delete; }{ Volume{1}; Delete; };

// Cells grow with the distance from the planform, and are smallest at the leading edge.
t = Sprintf("min(z / %g, 1)", span);
behind = StrCat("(x - ", Sprintf("%g * ", lag), t, ")");
half = StrCat("0.5 * (1 - ", Sprintf("%g * ", 1 - taper), t, ")");
aside = Sprintf("y^2 + max(0, z - %g)^2", span);
Field[1] = MathEval;
Field[1].F = StrCat(Sprintf("%g + %g * max(0, sqrt(", size, growth), aside,
                    " + max(0, abs(", behind, " - ", half, ") - ", half, ")^2) - 0.06)");
Field[2] = MathEval;
Field[2].F = StrCat(Sprintf("%g + %g * sqrt(", size / 7, growth), aside, " + ", behind, "^2)");
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;

wing() = Surface In BoundingBox{-1, -1, -1, lag + 2, 1, span + 1};
plane() = Surface In BoundingBox{-2 * far, -2 * far, -0.01, 2 * far, 2 * far, 0.01};
outer() = Surface{:};
outer() -= {wing(), plane()};

Physical Surface("wing") = wing();
Physical Surface("symmetry") = plane();
Physical Surface("far field") = outer();
Physical Volume("gas") = {3};
