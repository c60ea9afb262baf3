"""`python -m simline`."""

from simline.cli import main

if __name__ == "__main__":
    main()
