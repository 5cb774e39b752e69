"""sweep choose"""

from argparse import Namespace

from sweep.api.choosing import command_report, plan_text
from sweep.cli.report import print_report, progress_report
from sweep.errors import SearchStopped


def command(arguments: Namespace) -> None:
    keys = {key: getattr(arguments, key) for key in ("require", "minimize", "maximize", "top", "refine", "verify")}
    workers = arguments.workers, arguments.scheduler
    if arguments.dry_run:
        print(plan_text(arguments.result, keys, *workers))
        return
    try:
        with progress_report(patience=3) as progress:
            report, text = command_report(arguments.result, keys, arguments.csv, progress, *workers)
    except SearchStopped as stop:
        print_report(stop.report, stop.text, as_json=arguments.json)
        raise
    print_report(report, text, as_json=arguments.json)
