// The airfoil of naca0012.geo as a wing between two walls. Its flow is the airfoil's.
DefineConstant[ span = 0.1, layers = 1 ];

Include "naca0012.geo";
Delete Physicals;

made() = Extrude {0, 0, span} { Surface{1}; Layers{layers}; Recombine; };

wing() = Surface In BoundingBox{-1, -1, -1, 2, 1, span + 1};
outer() = Surface{:};
outer() -= {wing(), 1, made(0)};

Physical Surface("wing") = wing();
Physical Surface("walls") = {1, made(0)};
Physical Surface("far field") = outer();
Physical Volume("gas") = {made(1)};
