"""The program's entry. It is small, so that Ctrl-C is quiet during the first imports too."""

import signal


def run() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from vinecheck.cli import main

    main(prog_name="vinecheck")


if __name__ == "__main__":
    run()
