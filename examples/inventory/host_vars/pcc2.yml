---
pcep_config:
  pcep:
    entity:
      addr: 192.0.2.2
      peers:
        peer:
          - addr: 192.0.2.3
            role: pce
            delegation_pref: 7
