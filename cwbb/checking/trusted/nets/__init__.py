"""The rules for pathwidth and hypergraph cutwidth. docs/nets.md has their lemmas, or links to them."""
