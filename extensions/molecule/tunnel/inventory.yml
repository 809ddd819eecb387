---
all:
  vars:
    pcep_layer_network:
      pcep:
        entity:
          capabilities:
            capability: [active, passive]
            sr_mpls: {enabled: true}
  hosts:
    pce:
      pcep_config:
        pcep:
          entity: {addr: 127.0.14.3, role: pce}
        speaker:
          topology:
            node:
              - {addr: 127.0.14.5, sid: 16005}
              - {addr: 127.0.14.2, sid: 16002}
            link:
              - {from: 127.0.14.1, to: 127.0.14.5}
              - {from: 127.0.14.5, to: 127.0.14.2}
              - {from: 127.0.14.1, to: 127.0.14.2, metric: 100}
    pe1:
      pcep_config:
        pcep:
          entity:
            addr: 127.0.14.1
            role: pcc
            peers:
              peer:
                - {addr: 127.0.14.3, role: pce}
        te:
          tunnels:
            tunnel:
              - name: to-pe2
                source: {te_node_id: 127.0.14.1}
                destination: {te_node_id: 127.0.14.2}
                signaling_type: path-setup-sr
                primary_paths:
                  primary_path:
                    - {name: computed, path_computation_method: path-externally-queried}
