"""The general engine: the heat balance of a set of nodes, in enthalpy form.

.. math:: \\frac{d}{dt} H_i(T_i) = \\text{conduction}_i(T, t) + \\text{sources}_i(T_i, t)

A body, a fin, a plate or a network becomes a ``System`` of such nodes. ``History`` carries a
system through time, ``settle`` finds its steady state, and ``Cycle`` the state that repeats.
"""
