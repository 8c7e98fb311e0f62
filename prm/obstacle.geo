// A channel with a round obstacle. `gmsh -2 obstacle.geo` writes obstacle.msh.
size = 0.9;
radius = 0.7;

Point(1) = {-6, -2.5, 0, size};
Point(2) = {4, -2.5, 0, size};
Point(3) = {4, 2.5, 0, size};
Point(4) = {-6, 2.5, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0, 0, 0};
Point(6) = {radius, 0, 0, 0.6*size};
Point(7) = {0, radius, 0, 0.6*size};
Point(8) = {-radius, 0, 0, 0.6*size};
Point(9) = {0, -radius, 0, 0.6*size};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Circle(7) = {8, 5, 9};
Circle(8) = {9, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

// Parameter files use these names. Gmsh saves only what is in a group, so the surface needs one too.
Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("obstacle") = {5:8};
Physical Surface("channel") = {1};

// Quadrilaterals of second order, which follow the circle.
Recombine Surface{1};
Mesh.ElementOrder = 2;
Mesh.Smoothing = 10;
