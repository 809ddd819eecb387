---
# A PCE need not list its PCCs: it learns them when they connect.
pcep_config:
  pcep:
    entity:
      addr: [192.0.2.3, "2001:db8::3"]
