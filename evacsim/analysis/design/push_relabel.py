"""Goldberg and Tarjan's maximum flow, which can carry on after any change of capacities.

This module keeps to the Python that numba can compile.
"""

from evacsim.arrays import Counts


def push_relabel(
    first: Counts, head: Counts, mate: Counts, room: Counts, excess: Counts, scratch: Counts
) -> None:
    """Move all the excess that can be moved to vertices whose excess is negative.

    A vertex's arcs begin at `first`, and an arc's `mate` runs the other way.
    """
    n = len(excess)
    label, queue, current = scratch[0], scratch[1], scratch[2]
    while True:
        # Label each vertex by its distance from a shortfall, or n if it has no way to one.
        size = 0
        for v in range(n):
            label[v], current[v] = n, first[v]
            if excess[v] < 0:
                label[v], queue[size], size = 0, v, size + 1
        done = 0
        while done < size:
            v, done = queue[done], done + 1
            for arc in range(first[v], first[v + 1]):
                if label[head[arc]] == n and room[mate[arc]] > 0:
                    label[head[arc]], queue[size], size = label[v] + 1, head[arc], size + 1
        front = waiting = 0
        for v in range(n):
            if excess[v] > 0 and label[v] < n:
                queue[waiting], waiting = v, waiting + 1
        if not waiting:
            return
        relabels = n // 4 + 1  # after so many, the labels are too stale to be worth following
        while waiting and relabels > 0:
            v, front, waiting = queue[front], (front + 1) % n, waiting - 1
            while excess[v] > 0 and label[v] < n:
                arc = current[v]
                if arc == first[v + 1]:
                    lowest = n
                    for arc in range(first[v], first[v + 1]):
                        if room[arc] > 0:
                            lowest = min(lowest, label[head[arc]] + 1)
                    label[v], current[v], relabels = lowest, first[v], relabels - 1
                elif room[arc] > 0 and label[head[arc]] < label[v]:
                    w, amount = head[arc], min(excess[v], room[arc])
                    if excess[w] <= 0 < excess[w] + amount:
                        queue[(front + waiting) % n], waiting = w, waiting + 1
                    room[arc] -= amount
                    room[mate[arc]] += amount
                    excess[v] -= amount
                    excess[w] += amount
                else:
                    current[v] += 1
