"""The methods for pathwidth and hypergraph cutwidth."""
