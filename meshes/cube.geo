// The cube [-1.5, 1.5]^3, unstructured.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.3 ];

Box(1) = {-1.5, -1.5, -1.5, 3, 3, 3};
MeshSize{ PointsOf{ Volume{1}; } } = size;

Physical Surface("sides") = {1:6};
Physical Volume("gas") = {1};
