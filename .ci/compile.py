"""Fills numba's cache with the slowest kernels, on the core that the linters leave idle."""

import wfsim

types = [wfsim.VM(f"t{n}", n, 4, price=n, count="any") for n in (1, 2)]
catalogue = wfsim.Platform(types, billing_interval=60)
for recipe in ("montage:20", "montage:20:cores=4"):
    workflow = wfsim.load_workflow(recipe)
    wfsim.schedule(workflow, catalogue, objective="cost", deadline="factor:0.1", evaluations=500)
    wfsim.front(workflow, catalogue, evaluations=500)
    wfsim.schedule(workflow, wfsim.Platform([wfsim.VM(cores=4), wfsim.VM()]), evaluations=500)
