"""`python -m zanim`."""

import sys

from zanim.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
