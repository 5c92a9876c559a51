"""The formats that hold hypergraphs."""
