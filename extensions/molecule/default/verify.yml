---
- name: See the sessions from both ends
  hosts: all
  gather_facts: false
  tasks:
    - name: Each PCC has its session, with its own timers
      pcepkit.pcep.verify:
        sessions:
          - {peer: 127.0.10.3, keepalive_timer: 10, dead_timer: 40, counters: {keepalive_rcvd: ">=1"}}
      when: inventory_hostname in groups.pccs

    - name: The PCE has learned both PCCs, and their timers
      pcepkit.pcep.verify:
        sessions:
          - {peer: 127.0.10.1, state: up, peer_keepalive_timer: 10}
          - {peer: 127.0.10.2, state: up, peer_keepalive_timer: 10}
      when: inventory_hostname == 'pce'
