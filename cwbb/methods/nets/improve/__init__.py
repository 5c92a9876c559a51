"""Narrow orderings for pathwidth and hypergraphs. See docs/net-orderings.md."""
