"""Real nbgrader accepts the assignments' sources, and hotune marks its hand-outs."""

import csv
import os
import shutil
import subprocess
import sys

import nbformat


def sources_of(path):
    return [cell.source for cell in nbformat.read(path, 4).cells]


def test_nbgrader_makes_the_same_handouts(hotune, folder):
    hotune("init", "copy")
    assignments = folder / "copy/notebooks/assignments"
    sources = sorted(assignments.glob("*.ipynb"))
    assert len(sources) == 5
    course = folder / "course"
    (course / "source/all").mkdir(parents=True)
    shutil.copy(assignments / "nbgrader_config.py", course)
    for source in sources:
        shutil.copy(source, course / "source/all")

    private = {"JUPYTER_CONFIG_DIR": str(folder / "config"), "JUPYTER_DATA_DIR": str(folder / "data")}
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", "all"]
    subprocess.run(command, cwd=course, env=os.environ | private, check=True)

    hotune("assign", *sources)
    for source in sources:
        theirs = sources_of(course / "release/all" / source.name)
        assert theirs == sources_of(folder / "handouts" / source.name)
        assert "BEGIN" not in "".join(theirs)

    hotune("grade", sources[0], course / "release")
    (row,) = csv.DictReader((folder / "grades.csv").read_text().splitlines())
    assert (row["points"], row["status"], row["file"]) == ("0", "marked", "all/" + sources[0].name)
