"""`python -m crosscheck` is `qtm`."""

from crosscheck.cli import main

if __name__ == "__main__":
    main(prog_name="qtm")
