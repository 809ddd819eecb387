---
# Declares a tunnel on pcc1, deploys, and asserts that the PCE holds it, delegated and up. It runs in a lab:
#   ansible-playbook -i inventory -i tunnel-layers.yml tunnel.yml
- name: Deploy a tunnel that the PCE computes
  hosts: all
  gather_facts: false
  tasks:
    - name: Rehearse on reference speakers
      block:
        - name: Start the lab
          ansible.builtin.import_role:
            name: pcepkit.pcep.lab

        - name: Deploy, and remove every tunnel that the intent does not name
          ansible.builtin.import_role:
            name: pcepkit.pcep.deploy
          vars:
            pcep_deploy_purge: [te/tunnels/tunnel]

        - name: Assert that the tunnel is delegated and up at the PCE
          pcepkit.pcep.verify:
            lsps:
              - name: to-pcc2
                pcc: 192.0.2.1
                delegated: true
                operational_state: up
          when: inventory_hostname == 'pce'
      always:
        - name: Stop the lab
          ansible.builtin.import_role:
            name: pcepkit.pcep.lab
          vars:
            pcep_lab_state: stopped
