"""The landmarks' bound for hypergraphs."""
