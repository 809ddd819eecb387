"""YANG text to plain records. Imported only when the cache misses."""
