---
# Laid over the inventory, this leaves every host valid by itself. Yet pcc1 can never reach its PCE.
all:
  hosts:
    pcc1:
      pcep_layer_90_timers:
        pcep:
          entity:
            allow_negotiation: false
            keepalive_timer: 5
            dead_timer: 20
    pce:
      pcep_layer_90_timers:
        pcep:
          entity:
            min_keepalive_timer: 10
