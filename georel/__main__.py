"""`python -m georel` is the `georel` command."""

import sys

from georel.cli import main

sys.exit(main())
