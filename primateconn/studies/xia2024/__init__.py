"""Connectome eigenmodes and decoupling in the marmoset.

Xia et al. 2024, doi 10.1038/s41467-024-46651-8. The paper used 7 animals, and 12 more to
replicate; the three of its demonstration data are public.
"""

from primateconn.studies.xia2024.analyses import Analysis, analysis, diffusion_network, network
from primateconn.studies.xia2024.claims import check

__all__ = ["Analysis", "analysis", "check", "diffusion_network", "network"]
