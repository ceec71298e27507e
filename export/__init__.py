"""Solids, the built-in formats and the plugin registry."""
