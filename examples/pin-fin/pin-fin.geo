// A quarter of a round pin, 10 mm across and 30 mm long. The lengths are in metres.
SetFactory("OpenCASCADE");
radius = 0.005;
length = 0.03;
Cylinder(1) = {0, 0, 0, length, 0, 0, radius, Pi/2};

// A box takes the surfaces that lie inside it.
e = 1e-5;
base() = Surface In BoundingBox{-e, -1, -1, e, 1, 1};
cuts() = Surface In BoundingBox{-1, -e, -1, 1, e, 1};
cuts() += Surface In BoundingBox{-1, -1, -e, 1, 1, e};
skin() = Surface{:};
skin() -= {base(), cuts()};

Physical Volume("steel") = {1};
Physical Surface("base") = base();
Physical Surface("cuts") = cuts();
Physical Surface("skin") = skin();

// A few large tetrahedra, whose edges follow the cylinder.
Mesh.MeshSizeMin = 1.5*radius;
Mesh.MinimumCirclePoints = 8;
Mesh.ElementOrder = 2;
