---
# The example network of RFC 9826: one PCE with an IPv4 and an IPv6 address, and three PCCs.
all:
  children:
    pces:
      hosts:
        pce:
          ansible_host: 192.0.2.3
    pccs:
      hosts:
        pcc1:
          ansible_host: 192.0.2.1
        pcc2:
          ansible_host: 192.0.2.2
          pcep_transport: restconf
        pcc4:
          ansible_host: "2001:db8::4"
          pcep_transport: restconf
