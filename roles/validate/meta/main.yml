---
galaxy_info:
  author: The pcepkit contributors
  description: Check every host's PCEP intent and the sessions between them, offline
  license: GPL-3.0-or-later
  min_ansible_version: "2.19"
  standalone: false
dependencies: []
allow_duplicates: true
