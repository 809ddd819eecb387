---
pcep_validate_strict: false
pcep_validate_select: []
pcep_validate_ignore: []
pcep_validate_policy: []
pcep_validate_inventory: []
