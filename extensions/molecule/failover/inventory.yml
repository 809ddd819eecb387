---
all:
  vars:
    pcep_layer_network:
      pcep:
        entity:
          keepalive_timer: 2
          dead_timer: 8
          capabilities: {capability: [active, passive]}
  hosts:
    primary:
      pcep_config: {pcep: {entity: {addr: 127.0.11.3, role: pce}}}
    backup:
      pcep_config: {pcep: {entity: {addr: 127.0.11.4, role: pce}}}
    pcc:
      pcep_config:
        pcep:
          entity:
            addr: 127.0.11.1
            role: pcc
            stateful_parameter: {redelegation_timeout: 2}
            peers:
              peer:
                - {addr: 127.0.11.3, role: pce, delegation_pref: 7}
                - {addr: 127.0.11.4, role: pce, delegation_pref: 1}
        speaker:
          lsps:
            lsp:
              - {name: east, destination: 127.0.11.9, hop: [127.0.11.9], delegate: true}
