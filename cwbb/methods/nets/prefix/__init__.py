"""The search over prefixes, for directed nets."""
