"""Print a Nastran file's triangles as JSON, as pyNastran reads them.

A program of its own, because pyNastran needs numpy 1 and so another environment.
"""

import json
import sys

from pyNastran.bdf.bdf import read_bdf

model = read_bdf(sys.argv[1], xref=True, validate=True, debug=None)
triangles = {}
for element in model.elements.values():
    nodes = [node.get_position().tolist() for node in element.nodes_ref]
    triangles.setdefault(element.Pid(), []).append(nodes)
json.dump(triangles, sys.stdout)
