"""The line protocol, for an engine that answers the portable form of cases."""

import json
import sys
from collections.abc import Callable


def serve(language: str, version: str, evaluate: Callable[[str, str], list[str]], refusal: type[Exception]) -> None:
    """Answers requests until the input ends.

    `evaluate(xml, query)` gives one cell for each row, or raises `refusal`. Any other exception is
    the adapter's own fault: it ends the process, so that the case fails and cannot pass as an error.
    """
    for line in sys.stdin.buffer:
        case = json.loads(line).get("portable")
        answer: dict[str, object]
        if case is None or case["language"] != language:
            answer = {"unsupported": f"a case with no {language} form", "version": version}
        else:
            try:
                answer = {"rows": [[cell] for cell in evaluate(case["xml"], case["query"])]}
            except refusal as error:
                answer = {"rows": [], "error": {"number": 0, "message": str(error).strip()}}
        print(json.dumps(answer | {"portable": True}), flush=True)
