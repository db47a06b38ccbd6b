"""The path-based model, which is the paper's baseline, and its repair.

1. `generation` finds each origin's paths, with `search` for the shortest path and `packing` for
   the most flow over the paths so far.
2. `assignment` shares everyone among the paths, then drops the longest while it can.

`model` runs the two over a generous horizon, within `limits`. On a large level, `compiled` turns
step 1 into machine code.
"""
