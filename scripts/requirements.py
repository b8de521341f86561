"""Prints the packages of one of the installed fasttag's extras."""

import sys
from importlib.metadata import requires

for requirement in requires("fasttag-nlp") or []:
    package, _, condition = requirement.partition(";")
    if f'"{sys.argv[1]}"' in condition:
        print(package)
