"""Splits a chain of calls into loops, and the straight code between them."""

from __future__ import annotations

import collections
import itertools
from typing import TYPE_CHECKING

from plandepth._connect.lineage import added_by
from plandepth._connect.sites import by_function

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from plandepth._connect.lineage import Step
    from plandepth._connect.sites import Site

MANY = 4  # one line can make fewer calls than this by chaining them


class Loop:
    """Consecutive calls that get one fix. Its scope is the function or library that they are in."""

    def __init__(self, steps: list[Step], scope: str, repeats: bool) -> None:
        self.steps, self.scope, self.repeats = steps, scope, repeats
        self.calls: dict[object, list[Step]] = {}
        for step in steps:
            self.calls.setdefault(step.site.route, []).append(step)
        self.sites = [calls[-1].site for calls in self.calls.values()]
        self.site = max(self.sites, key=lambda site: added_by(self.calls[site.route], "nodes"))
        self.is_a_librarys = scope == self.site.library
        # The lines of its own function that lead to the calls, and those at which its fix stands.
        lines = by_function(site.line_in(scope) for site in self.sites)
        self.lines = [line for function in lines for line in function]
        self.place = [self.site.line_in(scope)] if repeats else self.lines

    def passes(self) -> int:
        """How often the body ran; or, where nothing repeats, the number of calls."""
        own: list[int] = []
        inner: list[int] = []
        for site in self.sites:
            is_inner = site.library or any(f.loop_line for f in site.helpers_in(self.scope))
            (inner if is_inner else own).append(len(self.calls[site.route]))
        # A library or an inner loop can reach a line many times in a pass, so its rarest counts.
        passes = max(own) if own else min((calls for calls in inner if calls > 1), default=1)
        return passes if self.repeats and passes > 1 else len(self.steps)

    def helpers(self) -> list[str]:
        """The functions that make calls in the loop's place. A lambda in the loop is none."""
        frames = [frame for site in self.sites for frame in site.helpers_in(self.scope)[:1]]
        source = self.place[0].source
        return list({f.function for f in frames if f.function[0] != "<" or f.source != source})

    def objection_from_outside(self) -> tuple[str, Step] | None:
        """What the rest of the job has done that rules a merge out. That can come at any time."""
        if beside := next((step for step in self.steps[:-1] if step.readers > 1), None):
            return "used_beside", beside
        is_harder = (
            s.has_been_unchecked or not s.built_on.isdisjoint(self.sites) for s in self.sites
        )
        return ("other_run", self.steps[-1]) if any(is_harder) else None


def split(chain: list[Step]) -> list[Loop]:
    """Each call is in exactly one of them."""
    found, placed = [], 0
    for start, end in blocks([step.site.route for step in chain], 2):
        start = max(start, placed)
        size = end - start
        scope = _scope_of_loop(chain[start:end]) if size > 1 else None
        if scope is None:
            continue
        # A line under an "if" may run only in the first passes, or only in the last.
        bodies = {_body(site, scope) for site in {step.site for step in chain[start:end]}}
        while start > placed and _body(chain[start - 1].site, scope) in bodies:
            start -= 1
        while end < len(chain) and _body(chain[end].site, scope) in bodies:
            end += 1
        if size < min(MANY, end - start):
            continue  # a few calls among others of the same body may be one chained line
        found += [*_straight_code(chain[placed:start]), Loop(chain[start:end], scope, True)]
        placed = end
    return [*found, *_straight_code(chain[placed:])]


def blocks(keys: Sequence[object], least: int = MANY) -> Iterator[tuple[int, int]]:
    """Of the shortest pieces such that no key is in two of them, those this long."""
    last = {key: at for at, key in enumerate(keys)}
    start = end = 0
    for at, key in enumerate(keys):
        end = max(end, last[key] + 1)
        if at + 1 == end:
            if end - start >= least:
                yield start, end
            start = end


def _scope_of_loop(block: list[Step]) -> str | None:
    """The nearest function that has a loop or recurses, and that all of the calls came through."""
    calls = collections.Counter(step.site for step in block)
    site = max(calls, key=calls.__getitem__)
    # pandas-on-Spark loops over the columns in most calls, but it is its caller that makes depth.
    # One concat repeats a single site, and may only happen to run below a loop.
    callers = site.stack[1:] if len(calls) > 1 else site.stack[1:2]
    skips = site.library == "pandas-on-Spark" and any(frame.loop_line for frame in callers)
    candidates = [
        scope
        for scope, frame in list(zip(site.scopes, site.stack))[skips:]
        if frame.loop_line or site.stack.count(frame) > 2  # twice, it may only pass a lambda on
    ]
    common = [scope for scope in candidates if all(scope in other.scopes for other in calls)]
    return next(iter(common + candidates[-1:]), None)


def _body(site: Site, scope: str) -> object:
    """Equal for the calls that one run of one loop statement makes, or one recursion."""
    if scope not in site.scopes or scope == site.library:
        return site.users_line()
    loop_line = site.stack[site.scopes.index(scope)].loop_line
    return (loop_line, site.caller_of(scope)) if loop_line else scope


def _straight_code(steps: list[Step]) -> Iterator[Loop]:
    """Each call goes to the nearest run of a function that makes many of these calls."""
    runs = {
        site: [(scope, site.caller_of(scope)) for scope in site.scopes[: len(site.frames)]]
        for site in {step.site for step in steps}
    }
    calls = collections.Counter(run for step in steps for run in set(runs[step.site]))
    homes = {site: max(own, key=lambda run: min(calls[run], MANY)) for site, own in runs.items()}
    for (scope, _), group in itertools.groupby(steps, lambda step: homes[step.site]):
        whole = Loop(list(group), scope, False)
        at = [at for at, step in enumerate(whole.steps) if step.change.touches_only_columns()]
        functions = {site.scopes[0] for site in whole.sites}
        if len(whole.lines) == 1 and whole.lines[0].loop_line and len(functions) >= MANY:
            yield Loop(whole.steps, scope, True)
        elif whole.is_a_librarys or not at:
            yield whole
        else:  # a source before the calls, or a filter after them, is no reason not to merge them
            for start, end in ((0, at[0]), (at[0], at[-1] + 1), (at[-1] + 1, len(whole.steps))):
                if start < end:
                    yield Loop(whole.steps[start:end], scope, False)
