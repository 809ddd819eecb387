"""How large an input may be. Each limit is far above a real configuration; docs/intent.md states them."""

MAX_BYTES = 256 * 2**20
MAX_DEPTH = 100

# Written out in full, a file's aliases may add ALIAS_ALLOWANCE characters plus ALIAS_RATIO times its own size.
ALIAS_ALLOWANCE = 4 * 2**20
ALIAS_RATIO = 50
