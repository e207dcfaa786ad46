// The front of a sphere, with cells of one size.
DefineConstant[ size = 0.25 ];

Include "sphere_front.geo";
Field[1].F = Sprintf("%g", size);
