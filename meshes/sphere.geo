// The front of a sphere of unit radius in a supersonic stream along x, from Mach 2.5 up. The mesh is
// the quarter with y > 0 and z > 0. It ends at the sphere's equator, where the flow is supersonic.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.018, ahead = 1.45, beside = 2.4 ];

Sphere(1) = {0, 0, 0, 1};
Sphere(2) = {0, 0, 0, 1};
Dilate {{0, 0, 0}, {ahead, beside, beside}} { Volume{2}; }
Box(3) = {-2 * ahead, 0, 0, 2 * ahead, 2 * beside, 2 * beside};
BooleanIntersection(4) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
BooleanDifference(5) = { Volume{4}; Delete; }{ Volume{1}; Delete; };

Include "bow_shock_sizes.geo";

e = 0.01;
far = 3 * beside;
sphere() = Surface In BoundingBox{-1 - e, -e, -e, e, 1 + e, 1 + e};
outlet() = Surface In BoundingBox{-e, -far, -far, e, far, far};
planes() = Surface In BoundingBox{-far, -e, -far, far, e, far};
planes() += Surface In BoundingBox{-far, -far, -e, far, far, e};
inlet() = Surface{:};
inlet() -= {sphere(), outlet(), planes()};

Physical Surface("sphere") = sphere();
Physical Surface("inlet") = inlet();
Physical Surface("outlet") = outlet();
Physical Surface("symmetry") = planes();
Physical Volume("gas") = {5};
