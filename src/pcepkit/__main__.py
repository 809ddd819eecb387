import sys

from pcepkit.cli.main import main

sys.exit(main())
