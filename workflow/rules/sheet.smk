# The sample sheet, read by the rules of `mumph --samples`. mumph may be only in a container.

import csv
import hashlib
import io
import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

SHEET_COLUMNS = ("sample", "fasta")


def sheet_rows(text, delimiter):
    """Each row's first line and cells. An open quote swallows the closing NUL."""
    stream = io.StringIO(f"{text}\n\0", newline=None)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        if cells and cells != ["\0"]:
            yield line, [cell.replace("\x1a", "").strip() for cell in cells]
        line = reader.line_num + 1


def sheet_table(sheet):
    """The header's titles, and the rows after it."""
    data = sheet.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8"
    text = data.decode(encoding, errors="replace").replace("\ufeff", "")
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 2))
    for delimiter in ",\t;|":
        rows = sheet_rows(text, delimiter)
        for _, (line, cells) in zip(range(100), rows):
            titles = [cell.lstrip("#").strip().lower() for cell in cells]
            if all(title in titles for title in SHEET_COLUMNS):
                for title in SHEET_COLUMNS:
                    if titles.count(title) > 1:
                        raise WorkflowError(
                            f"{sheet}:{line}: two columns are named '{title}'"
                        )
                return titles, rows
    raise WorkflowError(
        f"{sheet}: no header with the columns 'sample' and 'fasta', separated by commas or tabs"
    )


def row_fault(cells, width, name, cell, fasta, earlier):
    if cells[-1].endswith("\0"):
        return "a quote is not closed"
    if "\ufffd" in name + cell:
        return "the row is not UTF-8; save the sheet as CSV UTF-8"
    if not name:
        return "the row has no sample name"
    if not cell:
        return f"sample '{name}' has no fasta file"
    if any(cells[width:]):
        return "the row has more cells than the header; quote a cell that holds a comma"
    if re.search(r"[\x00-\x1f]", name + cell):
        return f"sample '{name}' holds a tab or a line end"
    if earlier:
        return f"sample '{name}' is also on line {earlier}"
    if not fasta.is_file():
        return f"sample '{name}': no such file: {fasta}"


def read_sheet(sheet):
    """A dict from sample to absolute path. Every fault of the sheet is named at once."""
    titles, rows = sheet_table(sheet)
    samples, lines, faults = {}, {}, []
    for line, cells in rows:
        name, cell = (dict(zip(titles, cells)).get(key, "") for key in SHEET_COLUMNS)
        is_note = cells[0].startswith("#") and not (name and cell)
        if (is_note or not (name or cell)) and not cells[-1].endswith("\0"):
            continue
        fasta = sheet.parent / cell
        if fault := row_fault(cells, len(titles), name, cell, fasta, lines.get(name)):
            faults.append(f"{sheet}:{line}: {fault}")
        lines.setdefault(name, line)
        samples[name] = str(fasta)
    if faults or not samples:
        raise WorkflowError("\n".join(faults) or f"{sheet}: the sheet has no samples")
    return samples


def file_id(name):
    """A name for files and jobs: the sample's own if that is plain, and else it ends in its hash."""
    if re.fullmatch(r"[A-Za-z0-9][\w.-]{0,99}", name, re.ASCII):
        return name
    plain = re.sub(r"\W+", "_", name, flags=re.ASCII)[:40]
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
