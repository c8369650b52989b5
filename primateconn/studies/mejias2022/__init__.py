"""Distributed working memory in 30 macaque areas.

Mejías & Wang 2022, doi 10.7554/eLife.72136. Our tracer counts are a later release than the
paper's matrices, so results that sit on a threshold can differ.
"""

from primateconn.studies.mejias2022.claims import check
from primateconn.studies.mejias2022.full_model import (
    brief_inactivation,
    distractor_thresholds,
    feedback_bias_scan,
    ignition_task,
    isolated_area,
    memory_onset,
    top_down_scan,
    trial,
)
from primateconn.studies.mejias2022.networks import AREAS, VISUAL, network, setting, task
from primateconn.studies.mejias2022.simple_models import (
    branches,
    facilitation_traces,
    simple_network,
)

__all__ = [
    "AREAS",
    "VISUAL",
    "branches",
    "brief_inactivation",
    "check",
    "distractor_thresholds",
    "facilitation_traces",
    "feedback_bias_scan",
    "ignition_task",
    "isolated_area",
    "memory_onset",
    "network",
    "setting",
    "simple_network",
    "task",
    "top_down_scan",
    "trial",
]
