"""The searches of the primal-dual method.

An arc is tight when it has room and both its ends have one price. `explore` finds all that the
people still at home can reach by tight arcs. `route` then works back from a shelter, always
toward what `explore` found soonest, so that it heads straight for someone to send.

Unless they are `tight`, the searches take any arc with room, and every price counts as 0. The
source's price is then only the last step at which anyone may arrive.
"""

from typing import Any, cast

import numpy as np

from evacsim.arrays import Ints
from evacsim.models.link.primal_dual.containers import next_bit, pop, previous_bit, set_bit, sift_up
from evacsim.models.link.primal_dual.residual import NEVER, Records, Residual, Scratch

# numba compiles a function anew for each plain constant that it is passed, but not for these. It
# does so for each size of integer too, so _ZERO is added to the 32-bit fields of records.
_ZERO, _YES, _NO = cast(tuple[int, bool, bool], (np.int64(0), np.True_, np.False_))
_DOUBT = 2**14
"""How far back in the order a copy goes for each search that it leads astray."""


def phase(net: Residual, scratch: Scratch, tight: bool) -> int:
    """Send everyone who can go at today's prices, and count them. Then raise by one step the
    price of all that the rest can reach."""
    source, sink, sent = len(net.price) - 2, len(net.price) - 1, 0
    while True:
        size = explore(net, scratch, source, _ZERO, net.price[source], tight)
        if _mark(net, scratch.marks, sink, _ZERO).early == NEVER:
            forget(net, scratch, size, tight)
            net.price[source] += not tight
            return sent
        budget = size  # the order grows stale as people leave: renew it when that is the cheaper
        for i in range(net.first[sink], net.first[sink + 1]):
            places, people = ~net.incident[i], 1
            while people and budget > 0 and net.held[places] < net.most[places]:
                people, work = route(net, scratch, net.tail[places], places, _ZERO, tight)
                sent, budget = sent + people, budget - (work if people else 0)
        forget(net, scratch, size, _NO)


def hasten(net: Residual, scratch: Scratch, exit: int, step: int) -> bool:
    """Empty this exit arc at no cost, by cycles of tight arcs, if that can be done."""
    collector = net.head[exit]
    while net.flow[step, exit]:
        size = explore(net, scratch, net.tail[exit], step, step + net.price[collector], _YES)
        people, _ = route(net, scratch, collector, ~exit, step, _YES)
        forget(net, scratch, size, _NO)
        if not people:
            return False
    return True


def survey(net: Residual, scratch: Scratch, first: Ints) -> bool:
    """Note the first step at which those still at home can get to each vertex, at any price.
    False if there was not the room to find out."""
    size = explore(net, scratch, len(net.price) - 2, _ZERO, _ZERO + NEVER - 1, _NO)
    for v in range(len(first)):
        first[v] = _mark(net, scratch.marks, v, _ZERO).early
    forget(net, scratch, size, _NO)
    return size < len(scratch.found)


def explore(
    net: Residual, scratch: Scratch, vertex: int, step: int, price: int, tight: bool
) -> int:
    """Search forward, breadth first, and count the finds."""
    marks, found, size, done = scratch.marks, scratch.found, 0, 0
    newest = min(net.price[-2], net.horizon)  # nobody has moved after this step
    source, goal = len(net.price) - 2, len(net.price) - 1 if vertex >= net.nodes else -1

    def reach(v: int, t: int, p: int) -> None:
        nonlocal size
        mark = _mark(net, marks, v, p * tight)
        if t < mark.early and t + net.floor[v] <= (p if tight else price):
            if size == len(found) or (tight and v < net.nodes and net.raised[v, t] > p):
                return
            new = found[size]
            new.vertex, new.step, new.price, new.before = v, t, p * tight, mark.rank
            new.order = size
            mark.early, mark.rank = t, size
            size += 1

    reach(vertex, step, price)
    while done < size:
        here = found[done]
        v, t, p, done = _ZERO + here.vertex, _ZERO + here.step, _ZERO + here.price, done + 1
        if _mark(net, marks, v, p).early < t or v == goal:
            continue
        if v < net.nodes:  # take the place of someone who has been waiting here
            t = previous_bit(net.empty, v, t - 1, _ZERO) + 1
            _mark(net, marks, v, p).early = here.step = t
        for i in range(net.first[v], net.first[v + 1]):
            forward, e = net.incident[i] >= 0, max(net.incident[i], ~net.incident[i])
            w = net.head[e] if forward else net.tail[e]
            if e < net.lanes:
                if not forward:
                    until = min(newest, _mark(net, marks, w, p).early - 1)
                    reach(w, next_bit(net.used, e, max(t - net.tau[e], 0), until), p)
                elif t + net.tau[e] < _mark(net, marks, w, p).early:
                    reach(w, next_bit(net.open, e, t, net.last[e]) + net.tau[e], p)
            elif net.tail[e] >= net.nodes:  # an edge out of a hub has one step, and no cost
                if w == vertex == source:  # the rest of the edges lead back there too
                    break
                if t <= net.last[e] and _room(net, net.incident[i], net.last[e]):
                    if w < net.nodes:
                        reach(w, net.last[e], p)
                    elif net.price[w] == p or not tight:
                        reach(w, 0, p)
                        # A shelter with room need turn nobody out, and nor need its car park.
                        on = net.incident[net.first[w]]
                        if w == goal or (
                            p == 0 <= on and net.head[on] == goal and _room(net, on, _ZERO)
                        ):
                            break
            elif forward:  # an exit
                if t <= net.last[e] and (t + net.price[w] == p or not tight):
                    reach(w, 0, net.price[w])
            else:  # take the place of anyone in the shelter
                arrival = next_bit(net.used, e, _ZERO, newest)
                while arrival < NEVER:
                    reach(w, arrival, arrival + p)
                    arrival = next_bit(net.used, e, arrival + 1, newest)
    return size


def route(
    net: Residual, scratch: Scratch, hub: int, edge: int, step: int, tight: bool
) -> tuple[int, int]:
    """Send people from where `explore` began to a hub, and on along an arc. Gives how many went,
    and the copies searched. Each takes the latest arcs that it can, and so waits at home."""
    marks, found, tree, heap = scratch
    size = queued = sent = _ZERO

    def reach(v: int, t: int, p: int, up: int, e: int, depart: int) -> None:
        nonlocal size, queued
        mark = _mark(net, marks, v, p)
        if t > mark.late and t >= mark.early and (v < net.nodes or net.price[v] * tight == p):
            new, rank, mark.late = tree[size], mark.rank, t
            new.vertex, new.step, new.price, new.up, new.edge, new.depart = v, t, p, up, e, depart
            while found[rank].before >= 0 and found[found[rank].before].step <= t:
                rank = found[rank].before
            new.rank = rank
            sift_up(heap, queued, (_ZERO + found[rank].order) << 32 | size)
            size, queued = size + 1, queued + 1

    reach(hub, 0, net.price[hub], -1, edge, step)
    while queued:
        order, r, queued = heap[0] >> 32, heap[0] & 2**32 - 1, queued - 1
        pop(heap, queued)
        v, t, p = _ZERO + tree[r].vertex, _ZERO + tree[r].step, _ZERO + tree[r].price
        if order == 0:
            sent = _push(net, tree, r, step)
            while tree[r].up >= 0:
                r = tree[r].up
                found[tree[r].rank].order -= _DOUBT
            break
        if _mark(net, marks, v, p).late > t:
            continue
        found[tree[r].rank].order += _DOUBT  # unless it proves to lie on the way
        if v < net.nodes:
            t = _mark(net, marks, v, p).late = next_bit(net.empty, v, t, net.horizon)
        for i in range(net.first[v], net.first[v + 1]):
            signed = ~net.incident[i]  # as travelled from w to v
            forward, e = signed >= 0, max(signed, ~signed)
            w = net.tail[e] if forward else net.head[e]
            if e < net.lanes:
                early = _ZERO + _mark(net, marks, w, p).early
                if forward:
                    until = min(t - net.tau[e], net.last[e])
                    depart = previous_bit(net.open, e, until, early)
                    reach(w, depart, p, r, signed, depart)
                else:
                    depart = previous_bit(net.used, e, t, max(early - net.tau[e], 0))
                    if depart >= 0:
                        reach(w, depart + net.tau[e], p, r, signed, depart)
            elif net.tail[e] >= net.nodes:
                depart = net.last[e]
                if w == len(net.price) - 2 and (p != net.price[w] * tight or depart > t):
                    break  # the rest of the edges are from the source too, and no earlier
                if _room(net, signed, depart) and (v >= net.nodes or depart <= t):
                    reach(w, depart if w < net.nodes else 0, p, r, signed, depart)
            elif forward and not tight:
                depart = min(net.last[e], net.price[-2])
                reach(w, depart, 0, r, signed, depart)
            elif forward:
                for depart in range(min(net.last[e], net.price[-2] - p) + 1):
                    reach(w, depart, depart + p, r, signed, depart)
            else:
                depart = p - net.price[w] if tight else previous_bit(net.used, e, t, _ZERO)
                if 0 <= depart <= t and net.flow[depart, e]:
                    reach(w, 0, net.price[w], r, signed, depart)
    for r in range(size):
        mark = _mark(net, marks, _ZERO + tree[r].vertex, _ZERO + tree[r].price)
        if not sent:  # nobody can reach these copies, so no later search need look at them
            mark.early = max(mark.early, mark.late + 1)
        mark.late = -1
    return sent, size


def forget(net: Residual, scratch: Scratch, size: int, raise_prices: bool) -> None:
    """Clear the marks of `explore`, perhaps raising the price of all that it found."""
    for r in range(size):
        v, p = _ZERO + scratch.found[r].vertex, _ZERO + scratch.found[r].price
        mark = _mark(net, scratch.marks, v, p)
        if raise_prices and mark.rank >= 0:
            if v >= net.nodes:
                net.price[v] += 1
            else:
                copies = net.raised[v, mark.early : p - net.floor[v] + 1]
                low, high = 0, len(copies)
                while low < high:  # bisect for the first that is dearer
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if copies[middle] <= p else (low, middle)
                for t in range(low):
                    copies[t] = p + 1
        mark.early, mark.rank = NEVER, -1


def _push(net: Residual, tree: Records, start: int, step: int) -> int:
    """Send as many as fit along the way from `tree[start]`, at this step, to the root."""
    people = 2**62
    for sending in range(2):  # measure the way, then send
        r, arrive = start, step
        while r >= 0:
            v, signed, depart = tree[r].vertex, _ZERO + tree[r].edge, _ZERO + tree[r].depart
            e = max(signed, ~signed)
            leave = depart if signed >= 0 else depart + net.tau[e]
            if v < net.nodes:
                for t in range(min(arrive, leave) if sending else leave, max(arrive, leave)):
                    if sending:
                        net.waiting[v, t] += people if arrive < leave else -people
                        set_bit(net.empty, v, t, net.waiting[v, t] == 0)
                    else:
                        people = min(people, net.waiting[v, t])
            if not sending:
                people = min(people, _room(net, signed, depart))
            elif net.tail[e] >= net.nodes:
                net.held[e] += people if signed >= 0 else -people
            else:
                net.flow[depart, e] += people if signed >= 0 else -people
                set_bit(net.used, e, depart, net.flow[depart, e] > 0)
                set_bit(net.open, e, depart, _room(net, e, depart) > 0)
            r, arrive = tree[r].up, depart + net.tau[e] if signed >= 0 else depart
    return people


def _room(net: Residual, signed: int, step: int) -> int:
    """How many more can take an arc, or be turned back on it."""
    e = max(signed, ~signed)
    most = net.room[net.rate[e], step] if e < net.lanes else net.most[e]
    flow = net.flow[step, e] if net.tail[e] < net.nodes else net.held[e]
    return most - flow if signed >= 0 else flow


def _mark(net: Residual, marks: Records, vertex: int, price: int) -> Any:
    """A hub has one price, and so one mark."""
    if vertex >= net.nodes:
        return marks[vertex - net.nodes]
    return marks[len(net.price) + (price - 1) * net.nodes + vertex]
