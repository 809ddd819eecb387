---
# Layers merge in name order, and a host's pcep_config goes on top.
pcep_layer_10_network:
  pcep:
    entity:
      keepalive_timer: 30
      dead_timer: 120
      capabilities:
        capability: [active, passive]
