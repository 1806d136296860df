"""The program's entry. It is small, so that Ctrl-C is quiet during the first imports too."""

from vinecheck.interrupts import ending_at_once

with ending_at_once():
    from vinecheck.cli import main

if __name__ == "__main__":
    main(prog_name="vinecheck")
