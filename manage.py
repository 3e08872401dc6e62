#!/usr/bin/env python3
from marketlab.cli import main

if __name__ == "__main__":
    main()
