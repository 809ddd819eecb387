"""PCEP's wire format. Nothing here does I/O or keeps time."""
