"""The sections that give ratios from alternating runs: to a release, to a peer, or to a tenth of the size."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial

from . import maxima, ore
from .alternating import ROOT, by_turns, ratio, seconds, timer, with_spread
from .cases import experiment_terms
from .measure import Measurement
from .report import Findings
from .settings import Settings
from .works import GROWTH, SEARCH, STALLS, WORKS, Work

_NO_LIMIT = 900


def search(settings: Settings) -> Findings:
    """Large telescopers, with one process and with two."""
    return _beside_release("Large telescopers", SEARCH, settings, _NO_LIMIT)


def stalls(settings: Settings) -> Findings:
    """Far poles, steep slopes, long periods, and problems without a closed form."""
    return _beside_release("Awkward problems", STALLS, settings, settings.limit / 4)


def _beside_release(title: str, works: Mapping[str, Work], settings: Settings, limit: float) -> Findings:
    rows = [["Work (C is ``binomial``)", "Seconds", "Peak (MB)"]]
    gains = [["Work", "Earlier release (s)", "Times faster now"]]
    with timer(ROOT) as now, timer(settings.release) if settings.release else nullcontext() as before:
        for name, work in ((name, work) for name, work in works.items() if settings.selects(name)):
            settings.say(work.title)
            ours = {work.title: partial(now, name, limit)}
            if work.has_workers:
                ours["The same, with ``workers=2``"] = partial(now, name, limit, workers=2)
            is_compared = before and (settings.long or not work.is_endless_before)
            programs = [*ours.values(), *([partial(before, name, limit)] if is_compared else [])]
            found = by_turns(programs, settings.runs if settings.long or not work.is_long else 1)
            # Two processes can only show their gain on the clock.
            times = [[run.elapsed if work.has_workers else run.seconds for run in runs] for runs in found]
            for label, runs, own in zip(ours, found, times):
                rows.append([label, seconds(own, limit), _peak(runs)])
                if is_compared:
                    gains.append([label, seconds(times[-1], limit), ratio(times[-1], own, limit)])
    return Findings({title: rows}, {f"{title}, beside the earlier release": gains} if gains[1:] else {})


def _peak(runs: list[Measurement]) -> str:
    peaks = [run.peak_megabytes for run in runs if run.seconds < math.inf]
    return f"{max(peaks):.0f}" if peaks else "unknown"


def growth(settings: Settings) -> Findings:
    """Time and memory at ten times the size, for a far term, a guess, and digits."""
    rows = [["Work", "Seconds", "Adds (MB)", "Tenfold", "Times as long", "Adds (MB)"]]
    with timer(ROOT) as now:
        for name in (name for name in GROWTH if f"{name}/10" in GROWTH and settings.selects(name)):
            settings.say(GROWTH[name].title)
            names = name, f"{name}/10"
            found = by_turns([partial(now, each, settings.limit) for each in names], settings.runs)
            small, large = ([run.seconds for run in runs] for runs in found)
            memory = [f"{runs[0].added_megabytes:.0f}" for runs in found]
            first = [GROWTH[name].title, seconds(small, settings.limit), memory[0]]
            rows.append([*first, GROWTH[names[1]].title, ratio(large, small, settings.limit), memory[1]])
    return Findings({"At ten times the size": rows})


def peers(settings: Settings) -> Findings:
    """A telescoper beside Maxima's; that, a guess and a thousand digits beside ore_algebra's."""
    term = next(term for term in experiment_terms() if term.name == "1/4")
    others = {"certificate": {}, "guess": {}, "digits": {}}
    if settings.with_maxima:
        others["certificate"]["Maxima"] = partial(maxima.telescope, term.expression, _NO_LIMIT)
    if settings.ore:
        others["certificate"]["ore_algebra"] = partial(ore.telescope, settings.ore, term, _NO_LIMIT)
        others["guess"]["ore_algebra"] = partial(ore.timed, settings.ore, ["guess"], "5", _NO_LIMIT)
        others["digits"]["ore_algebra"] = partial(ore.timed, settings.ore, ["digits"], "True", _NO_LIMIT)
    rows = [["Work", "Peer", "Its seconds", "Ours", "Times faster"]]
    with timer(ROOT) as now:
        for name, programs in others.items():
            for peer, program in programs.items() if settings.selects(name) else ():
                settings.say(f"{WORKS[name].title}, beside {peer}")
                found = by_turns([program, partial(now, name, _NO_LIMIT)], settings.runs)
                theirs, ours = ([run.seconds for run in runs] for runs in found)
                cells = seconds(theirs, _NO_LIMIT), with_spread(ours), ratio(theirs, ours, _NO_LIMIT)
                rows.append([WORKS[name].title, peer, *cells])
    return Findings({"Beside other programs": rows} if rows[1:] else {})
