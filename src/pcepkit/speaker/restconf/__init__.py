"""The speaker's RESTCONF server (RFC 8040)."""
