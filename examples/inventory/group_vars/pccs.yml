---
pcep_layer_20_role:
  pcep:
    entity:
      role: pcc
