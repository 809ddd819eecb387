---
pcep_lab_state: started
pcep_lab_dir: ""
pcep_lab_configure: false
