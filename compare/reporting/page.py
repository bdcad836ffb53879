"""`report.html`: one file, which needs nothing from the network."""

import base64
from collections.abc import Mapping

import jinja2

from compare.judging.comparison import Comparison
from compare.judging.proofs import proved_by
from compare.judging.verdicts import DOUBTS
from compare.reporting import wording


def render(comparison: Comparison, pictures: Mapping[str, bytes]) -> str:
    """The page, with the SVG pictures inside it."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("compare.reporting"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    usages = [run.usage for row in comparison.rows for run in row.runs.values()]
    setups = {
        ", ".join(f"{key.replace('_mb', ' MB')} {value}" for key, value in facts.items())
        for usage in usages
        for facts in (usage.hardware, usage.versions)
    }
    return templates.get_template("report.html").render(
        comparison=comparison,
        wording=wording,
        doubts=DOUBTS,
        proved_by=proved_by,
        setups=sorted(setups),
        pictures={name: base64.b64encode(svg).decode() for name, svg in pictures.items()},
    )
