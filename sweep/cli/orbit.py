"""sweep orbit"""

import json
import logging
import math
from argparse import Namespace
from typing import Any

from sweep.cli.report import progress_report
from sweep.design.question import read_question

STATE_FRAME = (
    "inertial, centred on the body, with the body-fixed axes of day 0: z along the spin, x through the prime meridian"
)


def command(arguments: Namespace) -> None:
    question = read_question(arguments)  # before the heavy imports, so that a wrong one is refused at once
    with progress_report(patience=3) as progress:
        progress.begin("Solving")
        from sweep.cli import orbit_text as text
        from sweep.design import following as follow
        from sweep.design import solutions as answer

        for note in (*question.notes, *answer.averaging_notes(question)):
            logging.getLogger("sweep").warning(note)
        solutions, message = answer.solutions_to(question, progress)
        if question.days and solutions:
            follow.add_evolution(question, solutions, arguments.out, progress)
        for solution in solutions:
            solution["cautions"] = answer.cautions_for(question, solution)
    body = question.body
    about = {"body": body.name, "field": body.field.name, "harmonics": question.model.label, "frame": STATE_FRAME}
    reply = about | {"solutions": solutions} | ({"message": message} if message else {})
    print(json.dumps(_without_nan(reply), indent=2) if arguments.json else text.as_text(reply))
    if message and arguments.json:
        logging.getLogger("sweep").warning(message)


def _without_nan(value: Any) -> Any:
    """JSON has no NaN and no infinity: they become null."""
    if isinstance(value, dict):
        return {key: _without_nan(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_without_nan(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
