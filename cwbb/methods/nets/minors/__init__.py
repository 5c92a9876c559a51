"""Lower bounds on pathwidth from minors."""
