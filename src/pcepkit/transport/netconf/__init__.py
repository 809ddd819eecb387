"""The NETCONF client (RFC 6241)."""
