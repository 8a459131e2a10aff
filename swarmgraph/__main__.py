import sys

from swarmgraph._cli import main

if __name__ == "__main__":
    sys.exit(main())
