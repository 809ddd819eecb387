---
all:
  hosts:
    pce:
      pcep_config:
        pcep:
          entity: {addr: 127.0.10.3, role: pce}
  children:
    pccs:
      vars:
        pcep_layer_pcc:
          pcep:
            entity:
              role: pcc
              keepalive_timer: 10
              dead_timer: 40
              peers:
                peer:
                  - {addr: 127.0.10.3, role: pce}
      hosts:
        pcc1:
          pcep_config: {pcep: {entity: {addr: 127.0.10.1}}}
        pcc2:
          pcep_transport: restconf
          pcep_config: {pcep: {entity: {addr: 127.0.10.2}}}
