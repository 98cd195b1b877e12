"""``te-desktop sweep``: the scores while one quantity varies."""

import argparse
from dataclasses import replace

from te_desktop.cli.options import add_scheduler_option
from te_desktop.cli.study_options import add_study_options, chosen_design, chosen_scene, run_and_write
from te_desktop.workflow.studies.quantities import QUANTITIES

_SYMBOLS = {"k": "neighbours", "m": "dimensions"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        required=True,
        type=lambda word: word.lower().replace("_", "-"),
        choices=[*(name.replace("_", "-") for name in QUANTITIES), *_SYMBOLS],
        metavar="NAME",
        help="one of %(choices)s",
    )
    parser.add_argument("--values", metavar="1,2,5", help="the values to try; each quantity has defaults")
    add_scheduler_option(parser)
    add_study_options(parser, "that of --method, or se for alpha")


def run(arguments: argparse.Namespace) -> int:
    varied = _SYMBOLS.get(arguments.vary, arguments.vary.replace("-", "_"))
    quantity = QUANTITIES[varied]
    values = quantity.values if arguments.values is None else quantity.parse(arguments.values)
    scene = chosen_scene(arguments)
    method = arguments.method or quantity.method_for(scene.settings)
    design = replace(chosen_design(arguments, scene, (method,)), varied=varied, values=values)
    return run_and_write(scene, design, arguments.out, arguments.scheduler)
