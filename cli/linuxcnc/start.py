"""Where launch.cpp, and the run's own sandbox, enter the package beside this file.

Each argument is KEY=VALUE; launch.cpp has already checked the command line.
"""

import os
import sys

if __name__ == "__main__":
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    from runner.commands import main

    sys.exit(main(sys.argv[1:]))
