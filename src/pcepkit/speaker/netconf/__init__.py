"""The speaker's NETCONF server (RFC 6241) over SSH (RFC 6242)."""
