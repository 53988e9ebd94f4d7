"""`python -m fixedpage` is the command."""

from fixedpage.cli import main

main()
