"""Waves: physical optics, the moment method, patterns and their figures."""
