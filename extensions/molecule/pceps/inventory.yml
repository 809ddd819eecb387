---
all:
  vars:
    identity: "{{ speaker_folder }}/{{ identity_name | default(inventory_hostname) }}"
    own_certificate:
      certificate:
        central_keystore_reference: {asymmetric_key: pceps, certificate: own}
    our_authority:
      ca_certs: {central_truststore_reference: ours}
    pcep_layer_keys:
      keystore:
        asymmetric_keys:
          asymmetric_key:
            - name: pceps
              private_key_format: ec-private-key-format
              cleartext_private_key: "{{ lookup('ansible.builtin.file', identity ~ '.key64') }}"
              certificates:
                certificate:
                  - {name: own, cert_data: "{{ lookup('ansible.builtin.file', identity ~ '.cms64') }}"}
      truststore:
        certificate_bags:
          certificate_bag:
            - name: ours
              certificate:
                - {name: ca, cert_data: "{{ lookup('ansible.builtin.file', speaker_folder ~ '/ca.cms64') }}"}
  hosts:
    pce:
      pcep_config:
        pcep:
          entity:
            addr: 127.0.12.3
            role: pce
            auth:
              tls_server:
                server_identity: "{{ own_certificate }}"
                client_authentication: "{{ our_authority }}"
    pcc:
      pcep_config:
        pcep:
          entity:
            addr: 127.0.12.1
            role: pcc
            auth:
              tls_client:
                client_identity: "{{ own_certificate }}"
                server_authentication: "{{ our_authority }}"
            peers:
              peer:
                - {addr: 127.0.12.3, role: pce}
