---
# Laid over the inventory: a segment-routed tunnel from pcc1 to pcc2, whose path the PCE computes.
all:
  vars:
    pcep_layer_30_segment_routing:
      pcep:
        entity:
          capabilities:
            sr_mpls: {enabled: true}
  hosts:
    pcc1:
      pcep_layer_40_tunnels:
        te:
          tunnels:
            tunnel:
              - name: to-pcc2
                source: {te_node_id: 192.0.2.1}
                destination: {te_node_id: 192.0.2.2}
                signaling_type: path-setup-sr
                primary_paths:
                  primary_path:
                    - {name: computed, path_computation_method: path-externally-queried}
    pce:
      # A real PCE learns its topology from the IGP. The reference speaker is told.
      pcep_layer_40_topology:
        speaker:
          topology:
            node:
              - {addr: 192.0.2.1, sid: 16001}
              - {addr: 192.0.2.2, sid: 16002}
            link:
              - {from: 192.0.2.1, to: 192.0.2.2, metric: 10}
