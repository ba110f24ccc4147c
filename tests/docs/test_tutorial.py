import nbformat
from nbclient import NotebookClient

from support.servers import ROOT

CHECKS = """
from support.socket_client import Visitor

assert society.run(1).m[-1, 0] > 0.9
assert study.loc[0].min() > 0.9 > study.loc[0.6, 6] < study.loc[0.8, 6]
assert study.loc[0.4, 12] > study.loc[0.4, 6]
assert others[30] > 0.9 > -0.9 > others[60]
assert (await Visitor(page.url).join()).packet["society"]["own"]
page.close()
"""


def test_the_tutorial_runs_and_shows_what_it_says():
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    NotebookClient(notebook, timeout=180).execute(cwd=ROOT / "tests")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
    assert any("<iframe" in output.get("data", {}).get("text/html", "") for output in outputs)
