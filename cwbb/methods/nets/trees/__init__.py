"""The pathwidth of trees."""
