"""Shape, build and prove axisymmetric dual-reflector antennas."""
