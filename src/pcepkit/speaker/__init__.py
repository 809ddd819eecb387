"""The reference speaker: a PCEP engine, the datastore that configures it, and its NETCONF and RESTCONF servers."""
