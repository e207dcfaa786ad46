// The whole front of a sphere of unit radius in a supersonic stream along x, from Mach 2.5 up. It
// ends at the equator, where the flow is supersonic.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.025, ahead = 1.45, beside = 2.4 ];

far = 3 * beside;
Sphere(1) = {0, 0, 0, 1};
Sphere(2) = {0, 0, 0, 1};
Dilate {{0, 0, 0}, {ahead, beside, beside}} { Volume{2}; }
Box(3) = {-far, -far, -far, far, 2 * far, 2 * far};
BooleanIntersection(4) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
BooleanDifference(5) = { Volume{4}; Delete; }{ Volume{1}; Delete; };

Include "bow_shock_sizes.geo";

e = 0.01;
sphere() = Surface In BoundingBox{-1 - e, -1 - e, -1 - e, e, 1 + e, 1 + e};
outlet() = Surface In BoundingBox{-e, -far, -far, e, far, far};
inlet() = Surface{:};
inlet() -= {sphere(), outlet()};

Physical Surface("sphere") = sphere();
Physical Surface("inlet") = inlet();
Physical Surface("outlet") = outlet();
Physical Volume("gas") = {5};
