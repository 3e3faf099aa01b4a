"""The speed of the Gymnasium environment, and what PPO learns in it, for docs/learning.md."""

import io
import re
import time
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

from common import ROOT, print_table, run_parts

import wfsim

_SECONDS = 2.0


def steps(_: Path) -> None:
    rows = []
    for tasks, vms in ((25, 5), (100, 5), (100, 20), (1000, 20)):
        workflow, plain = wfsim.load_workflow(f"montage:{tasks}"), wfsim.Platform.uniform(vms)
        busy = replace(plain, contention=True, noise="lognormal", noise_cv=0.1)
        speeds = [f"{_steps_a_second(workflow, platform):,.0f}" for platform in (plain, busy)]
        rows.append([f"{tasks:,}", vms, *speeds])
    print_table(["Tasks", "VMs", "No effects", "Contention and noise"], rows)


def _steps_a_second(workflow: wfsim.Workflow, platform: wfsim.Platform) -> float:
    """Whole episodes, resets included, with an agent that costs next to nothing."""
    env, vms = wfsim.environment(workflow, platform), len(platform.vms)
    count, start = 0, time.process_time()
    while time.process_time() - start < _SECONDS:
        (seen, _), is_over = env.reset(), False
        while not is_over:
            task = (seen["turn"] == 0).argmax()
            seen, _, is_over, _, _ = env.step(task * vms + seen["finish"][task].argmin())
            count += 1
    return round(count / (time.process_time() - start), -1)


def ppo(_: Path) -> None:
    """Runs the recipe as the page prints it. It needs sb3-contrib."""
    import torch

    torch.set_num_threads(1)
    page = (ROOT / "docs" / "learning.md").read_text(encoding="utf-8")
    recipe = re.search(r"```python\n(from sb3_contrib.*?)```", page, re.DOTALL)[1]
    rows = []
    for seed in range(3):
        seeded = recipe.replace("seed=0", f"seed={seed}")
        scaled, raw = map(_makespans, (seeded, seeded.replace("scaled=True", "scaled=False")))
        rows.append([seed, scaled[0], raw[0], *scaled[1:]])
    print_table(["Seed", "PPO", "PPO, not scaled", "`online-heft`", "`online-fcfs`"], rows)


def _makespans(recipe: str) -> list[str]:
    with redirect_stdout(io.StringIO()) as printed:
        exec(recipe, {})
    return [f"{float(seconds):.1f}" for seconds in re.findall(r"(\S+) s>", printed.getvalue())]


if __name__ == "__main__":
    run_parts({"steps": steps, "ppo": ppo}, __doc__)
