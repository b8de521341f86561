"""Prints the packages of one of the installed fasttag's extras.

With --lowest, it adds those that fasttag always needs, and pins each to its declared minimum.
"""

import sys
from importlib.metadata import requires

*flags, extra = sys.argv[1:]
is_lowest = flags == ["--lowest"]
for requirement in requires("fasttag-nlp") or []:
    package, _, condition = requirement.partition(";")
    if f'"{extra}"' in condition or (is_lowest and "extra" not in condition):
        print(package.replace(">=", "==") if is_lowest else package)
