"""Lower bounds for a hypergraph from graphs whose cuts are nowhere larger."""
