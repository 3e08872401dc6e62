"""The entry point of both `manage.py` and the installed `marketlab` command."""

import ast
import os
import signal
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from marketlab import installation
from marketlab.output import make_output_safe

_COMMANDS: Final = Path(__file__).parent / "management" / "commands"
_HELP_OPTIONS: Final = {"--help", "-h"}
_INTERRUPTED: Final = 130

_USAGE: Final = """\
MarketLab: learn and teach how markets match orders.

  {program:<{width}}Start the site and open it in a browser.
  {on_lan:<{width}}The same, and let students' phones connect.
  {named:<{width}}Run a command. Each takes --help.
  {version:<{width}}Print the version.

Commands:
{commands}

Django's own commands work too: `{program} help --commands` lists them all."""

# A worker process loads this module first. Ctrl+C at a terminal reaches workers too, and one that
# is still importing the site would print a traceback. The server stops them itself.
if "--multiprocessing-fork" in sys.orig_argv:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketlab.settings")
    # NumPy would reserve memory for a thread a core, and nothing here multiplies matrices.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    program, *arguments = sys.argv
    make_output_safe(is_json="--json" in arguments)
    try:
        if arguments == ["version"] or "--version" in arguments:
            print(f"MarketLab {installation.version()}")
        elif arguments and set(arguments) <= {"help", *_HELP_OPTIONS}:
            print(_usage(Path(program).name.removesuffix(".exe")))
        else:
            _run(program, with_default_command(arguments))
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None


def with_default_command(arguments: list[str]) -> list[str]:
    if arguments and not arguments[0].startswith("-"):
        return arguments
    is_at_terminal = sys.stdout is not None and sys.stdout.isatty()
    return ["serve", *(["--open"] if is_at_terminal else []), *arguments]


def _run(program: str, arguments: list[str]) -> None:
    from django.core.management import execute_from_command_line

    if arguments[0] == "help" or _HELP_OPTIONS & set(arguments):
        # Django loads the settings even for help, and they make the data folder.
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            os.environ["MARKETLAB_DATA"] = folder
            execute_from_command_line([program, *arguments])
    else:
        execute_from_command_line([program, *arguments])


def _usage(program: str) -> str:
    files = sorted(_COMMANDS.glob("[!_]*.py"))
    return _USAGE.format(
        program=program,
        on_lan=f"{program} --lan",
        named=f"{program} COMMAND",
        version=f"{program} --version",
        width=len(program) + 13,
        commands="\n".join(f"  {file.stem:<15}{_summary(file)}" for file in files),
    )


def _summary(command: Path) -> str:
    """The first sentence of its help. Importing the command would load the whole site."""
    for node in ast.walk(ast.parse(command.read_bytes())):
        match node:
            case ast.Assign(targets=[ast.Name(id="help")], value=ast.Constant(value=str(text))):
                return text.partition(". ")[0].removesuffix(".") + "."
    return ""
