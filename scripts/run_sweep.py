"""`sweep run`, straight from a checkout: python scripts/run_sweep.py grids/moon_low.toml"""

import sys

from launcher import prepare

if __name__ == "__main__":
    prepare()
    from sweep.cli import main

    sys.exit(main(["run", *sys.argv[1:]]))
