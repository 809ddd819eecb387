"""asyncssh, imported without its warnings: it names ciphers that cryptography has deprecated."""

import warnings

with warnings.catch_warnings(action="ignore"):
    import asyncssh

__all__ = ["asyncssh"]
