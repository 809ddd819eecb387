---
galaxy_info:
  author: The pcepkit contributors
  description: Wait until PCEP sessions and LSPs are as intended
  license: GPL-3.0-or-later
  min_ansible_version: "2.19"
  standalone: false
dependencies: []
allow_duplicates: true
