"""Orderings of dense graphs, grown outwards from narrow bisections."""
