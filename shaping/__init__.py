"""Rays: feeds, aperture laws, classical and conic synthesis, ray tracing."""
