"""What every search for a front is given. It counts and keeps plans alike for all of them."""

import math
import threading
from collections.abc import Sequence

import numpy as np

from wfsim.evaluation.models import Figures
from wfsim.schedulers.fronts.archive import Triple, new_archive, offer
from wfsim.schedulers.fronts.layouts import Layout, enter_layout, layout_in
from wfsim.schedulers.fronts.stage import Stage
from wfsim.schedulers.leasing.drafts import Draft, enter, is_exact
from wfsim.schedulers.leasing.ledger import Ledger, new_ledger
from wfsim.schedulers.leasing.market import market_of
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Integers

_AN_EVENT = 8  # the work of timing one event of the cloud model


class Quest:
    """An evaluation is one whole plan built and timed. Each such plan is offered to `archive`.

    Plans are built on the model's guide. Where that `is_exact`, kernels offer them directly.
    """

    def __init__(
        self,
        setting: Setting,
        of: Sequence[str],
        budget: Allowance,
        seed: int,
        interrupt: threading.Event,
    ) -> None:
        self.setting, self.of, self.allowance, self.interrupt = setting, of, budget, interrupt
        self.guide, self.is_exact = setting.offer.guide, is_exact(setting)
        self.market, self.tasks = market_of(self.guide), self.guide.task_count
        self.rng = np.random.default_rng(seed)
        self.archive = new_archive(self.tasks, of)
        self.metrics = [number for number, name in enumerate(Figures._fields) if name in of]
        self.ledger, self._stage = new_ledger(self.market), Stage(setting, self.market.stock)
        self.work, self.most_work = 0, math.inf  # the steps that the evaluations take, which vary
        self.is_complete = False  # whether every plan has been tried or ruled out

    @property
    def is_done(self) -> bool:
        is_stopped = self.interrupt.is_set() or self.work > self.most_work or self.is_complete
        return self.allowance.exhausted or (is_stopped and self.allowance.spent > 0)

    def spend(self, evaluations: int, work: int = 0) -> None:
        self.work += work
        self.allowance.spend(evaluations)

    def weigh(self, plan: Draft | Layout) -> Triple:
        if isinstance(plan, Draft):
            return self.settle(plan.order, self.ledger, enter(self.market, self.ledger, *plan))
        return self.settle(plan.order, self.ledger, enter_layout(self.market, self.ledger, plan))

    def settle(self, order: Integers, ledger: Ledger, figures: Triple, work: int = 0) -> Triple:
        """Spend an evaluation on the ledger's plan, which has these figures on the guide."""
        if not self.is_exact:
            makespan, cost, energy = self._stage.figures(layout_in(ledger, order))
            figures = makespan, cost, energy
            work += _AN_EVENT * self.setting.offer.effort
        offer(self.archive, figures, order, ledger)
        self.spend(1, work)
        return figures
