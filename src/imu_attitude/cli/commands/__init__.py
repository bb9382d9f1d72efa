"""One module a command, each with `add_parser(subparsers) -> parser` and `run(args) -> int`."""
