---
pcep_config:
  pcep:
    entity:
      addr: "2001:db8::4"
      peers:
        peer:
          - addr: "2001:db8::3"
            role: pce
            delegation_pref: 7
