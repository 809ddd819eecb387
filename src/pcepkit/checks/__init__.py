"""Findings: the schema, one device, the fleet and site policy."""
