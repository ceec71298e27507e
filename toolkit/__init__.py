"""Shape, build and prove axisymmetric dual-reflector antennas."""

__version__ = "0.1.0"
