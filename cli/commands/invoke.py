"""`tillpoints invoke`"""

import contextlib
import difflib
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.console import fail, out
from functions.catalogue import BY_NAME, FUNCTIONS
from shared.domain.errors import InvalidInput
from shared.runtime.decoding import decode_json, decode_text
from shared.runtime.encoding import encode_json
from shared.runtime.telemetry import logger

app = typer.Typer()


@app.command()
def invoke(
    function: Annotated[str | None, typer.Argument(help="Leave it out to list them.", show_default=False)] = None,
    event: Annotated[Path | None, typer.Argument(help="By default, the function's sample event.")] = None,
) -> None:
    """Run one function on an event, against sample data in memory. Its answer goes to stdout, its logs to stderr."""
    if function is None:
        for listed in FUNCTIONS:
            out.print(f"{listed.name:<36}{listed.summary}")
        return
    name = function.lower().replace("_", "-").replace("/", "-")
    if not (found := BY_NAME.get(name)):
        hint = f" Did you mean {' or '.join(near)}?" if (near := _names_like(name)) else ""
        fail(f"There is no function '{function}'.{hint} `tillpoints invoke` lists them all.")
    try:
        source = event or _sample_event(found.name)
        payload = decode_json(decode_text(source.read_bytes()))
    except (OSError, InvalidInput) as error:
        fail(f"{event}: {error.strerror if isinstance(error, OSError) else error}")

    from cli.local.sandbox import require_fitting, run_in_sandbox

    try:
        require_fitting(found, payload)
    except InvalidInput as error:
        fail(f"{event}: {error}")
    logger.registered_handler.setStream(sys.stderr)  # type: ignore[attr-defined]
    with contextlib.redirect_stdout(sys.stderr):
        answer = run_in_sandbox(found, payload)
    print(encode_json(_readable(answer), indent=2))


def _names_like(typed: str) -> list[str]:
    """Those that it is a part of, or else the likeliest that a slip of the finger would make it of."""
    return [name for name in BY_NAME if typed in name][:3] or difflib.get_close_matches(typed, BY_NAME, cutoff=0.7)


def _sample_event(function_name: str) -> Path:
    """An installed command carries the repository's `events/` as its own data."""
    commands = Path(__file__).parents[1]
    installed = commands / "sample" / "events"
    return (installed if installed.is_dir() else commands.parent / "events") / f"{function_name}.json"


def _readable(answer: Any) -> Any:
    if isinstance(answer, dict) and any("json" in value for value in answer.get("headers", {}).values()):
        with contextlib.suppress(InvalidInput):
            return answer | {"body": decode_json(answer["body"])}
    return answer
