"""Surface meshes of the reflectors, and mesh files in and out."""
