#!python
"""The wheel's `pfsolve` command, which starts the program that lies beside the package.

auditwheel's own looks in the default folder alone, and so fails after `pip install --user`.
"""

import os
import sys

for folder in sys.path:
    program = f"{folder}/pfsolve.scripts/pfsolve"
    if os.access(program, os.X_OK):
        os.execv(program, sys.argv)
sys.exit(f"pfsolve: error: {sys.executable} cannot find the package; add its folder to PYTHONPATH")
