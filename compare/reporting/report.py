"""Writing the files that describe a study. docs/reports.md lists them."""

from collections.abc import Iterator
from pathlib import Path

from compare.judging.comparison import Comparison
from compare.reporting import caveats, conclusion, csv_files, page, plots, wording
from compare.reporting.contents import Contents
from compare.reporting.tables import markdown_text, to_latex, to_markdown
from instances.files.saving import replacing, write_file


def write_report(comparison: Comparison, folder: Path) -> None:
    """Write the tables, the plots and the page. Raises InputError if a file cannot be written."""
    contents = Contents(comparison)
    for name, text in _text_files(contents):
        write_file(folder / name, text)
    pictures = {}
    for name, plot in plots.plots_of(contents).items():
        svg, pdf = plots.render(plot, contents)
        pictures[name] = page.DrawnPlot(plot.title, plot.description, svg)
        for suffix, data in ((".svg", svg), (".pdf", pdf)):
            with replacing(folder / f"{name}{suffix}") as draft:
                draft.write_bytes(data)
    write_file(folder / "report.html", page.render(contents, pictures))


def _text_files(contents: Contents) -> Iterator[tuple[str, str]]:
    """The name and the text of each CSV, Markdown and LaTeX file."""
    comparison = contents.comparison
    remarks = [
        f"{wording.conditions(comparison)}.",
        *caveats.warnings(comparison),
        *caveats.notes(comparison),
    ]
    yield "results.csv", csv_files.results_csv(comparison)
    if comparison.plan.repeat > 1 or len(comparison.plan.seeds) > 1:
        yield "runs.csv", csv_files.every_run_csv(comparison)
    yield "summary.md", _summary_markdown(contents)
    yield "summary.tex", to_latex(contents.summary_table(), remarks)
    if ratios := contents.ratio_table(contents.pairs):
        yield "ratios.csv", csv_files.ratios_csv(contents.pairs)
        yield "ratios.tex", to_latex(ratios, remarks)
    if progress := contents.progress_table():
        yield "progress.tex", to_latex(progress, remarks)
    for factor, stem in contents.file_stems.items():
        table = contents.group_table(factor)
        yield f"{stem}.csv", csv_files.groups_csv(comparison, factor, contents.groups[factor])
        yield f"{stem}.md", "\n\n".join([to_markdown(table), *map(markdown_text, remarks)]) + "\n"
        yield f"{stem}.tex", to_latex(table, remarks)
    if comparison.studies:
        yield "changes.csv", csv_files.changes_csv(contents.changes)


def _summary_markdown(contents: Contents) -> str:
    """The conclusion, what went wrong, and every table but that of the instances."""
    comparison = contents.comparison
    sentences = [
        conclusion.headline(comparison),
        *conclusion.performance(contents),
        f"{wording.conditions(comparison)}.",
        f"Verdicts: {wording.verdicts(comparison)}.",
        *wording.doubts(comparison),
    ]
    if wording.has_certificates(comparison):
        sentences.append(wording.certificates(comparison))
    sentences += wording.paper_validation(comparison)
    sentences += [*caveats.warnings(comparison), *caveats.notes(comparison)]
    parts = list(map(markdown_text, sentences))

    if comparison.disagreements:
        parts.append("## Disagreements")
    for row in comparison.disagreements:
        parts.append(markdown_text(" ".join([f"On {row.subject.name}:", *wording.blame(row)])))
        parts.append("\n".join(f"- {markdown_text(reason)}" for reason in row.reasons))

    tables = [
        contents.summary_table(),
        contents.ratio_table(contents.pairs),
        *map(contents.group_table, contents.groups),
        contents.progress_table(),
        contents.seed_table(),
        contents.proof_table(),
        *(table for solver in contents.changes for table in contents.change_tables(solver)),
    ]
    for table in filter(None, tables):
        parts += [f"## {markdown_text(table.title)}", to_markdown(table)]
    return "\n\n".join(parts) + "\n"
