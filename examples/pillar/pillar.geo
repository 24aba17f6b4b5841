// A round pillar in the middle of a channel. The lengths are in millimetres.
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.4, -0.1, 0, 0.8, 0.2};
Disk(2) = {0, 0, 0, 0.05};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

// Name the fluid and each part of its boundary. A box takes the curves that lie inside it.
e = 0.001;
Physical Surface("water") = {3};
Physical Curve("inlet") = Curve In BoundingBox{-0.4 - e, -1, -1, -0.4 + e, 1, 1};
Physical Curve("outlet") = Curve In BoundingBox{0.4 - e, -1, -1, 0.4 + e, 1, 1};
Physical Curve("pillar") = Curve In BoundingBox{-0.06, -0.06, -1, 0.06, 0.06, 1};
Physical Curve("walls") = {Curve In BoundingBox{-1, -0.1 - e, -1, 1, -0.1 + e, 1},
                           Curve In BoundingBox{-1, 0.1 - e, -1, 1, 0.1 + e, 1}};

// A few large triangles, whose sides follow the circle.
Mesh.MeshSizeMax = 0.1;
Mesh.MinimumCirclePoints = 12;
Mesh.ElementOrder = 2;
