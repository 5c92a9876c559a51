"""The rules for pathwidth and hypergraph cutwidth. docs/proof-format-nets.md proves them."""
