"""An ordering seen from its other end."""

import numpy as np

from cwbb.methods.nets.improve.layout import Layout
from cwbb.model.graph import Ints
from cwbb.model.nets import Nets


def mirrored(nets: Nets, layout: Layout) -> Ints:
    """No wider, for a hypergraph or for pathwidth.

    Read backwards, a path decomposition is one too. Its vertices leave in the reverse of the order in which
    they entered, and a vertex enters with the first pin of its net.
    """
    if (nets.heads > 1).all():
        return layout.order[::-1].copy()
    entered = layout.position.copy()
    entered[layout.closer] = layout.position[layout.opener]
    return np.lexsort((layout.position, entered))[::-1].copy()
