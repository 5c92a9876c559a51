"""How much a file may hold. Each limit is checked before the memory is taken."""

MAX_VERTICES = 10_000_000
MAX_EDGES = 20_000_000
MAX_PINS = 40_000_000  # of all nets together
MAX_BYTES = 1_000_000_000  # after unpacking
