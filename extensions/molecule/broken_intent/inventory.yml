---
all:
  hosts:
    pce:
      pcep_config:
        pcep:
          entity: {addr: 127.0.13.3, role: pce, min_keepalive_timer: 20, allow_negotiation: false}
    pcc:
      pcep_config:
        pcep:
          entity:
            addr: 127.0.13.1
            role: pcc
            # Below what the PCE accepts, and the PCE does not negotiate.
            keepalive_timer: 5
            peers:
              peer:
                - {addr: 127.0.13.3, role: pce}
