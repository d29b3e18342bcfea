# SPDX-License-Identifier: GPL-2.0-or-later
"""Every algorithm of the engine on equal terms: hashed flows and the loop guard."""

from typing import Optional

from tools.simbench import plots
from tools.simbench.antsim import Json, flags
from tools.simbench.bench import Bench, Network, Spread, scenario
from tools.simbench.load import highest_load

# Two paths from s to t, of two and three links.
TWO_PATHS = "".join(
    f"{link} 10e6 0.002\n" for link in ("s a", "a t", "s b", "b c", "c t")
)
CHANGE_AT, DURATION, ROW = 30, 90, 0.25
CALM_LOSS, CALM_SECONDS = 1, 5


def reaction(bench: Bench, words: list[str]) -> Optional[float]:
    """Seconds until loss stays low once the short path's far link slows to a tenth."""
    store = bench.antsim.store
    run = bench.antsim.run(
        words
        + flags(
            topology=store(TWO_PATHS),
            demand=store("s t 6e6\n"),
            scenario=store(scenario([f"{CHANGE_AT} link a t rate 1e6"])),
            flows=1000,
            duration=DURATION,
            interval=ROW,
        )
    )
    losses = run.series["lossPercent"][round(CHANGE_AT / ROW) :]
    calm = round(CALM_SECONDS / ROW)
    for row in range(len(losses) - calm):
        if max(losses[row : row + calm]) <= CALM_LOSS:
            return row * ROW
    return None


def _measure(bench: Bench, networks: list[Network], algorithm: str) -> Json:
    antsim = bench.antsim
    words = [network.flags() + flags(algorithm=algorithm) for network in networks]
    light = [antsim.run(each + flags(load=0.2)) for each in words]
    heavy = [antsim.run(each + flags(load=0.9)) for each in words]
    shortest = [
        antsim.run(network.flags() + flags(algorithm="shortest-delay", load=0.2))
        for network in networks
    ]
    columns = {
        "Load held, %": [float(highest_load(antsim, each)) for each in words],
        "Loss at 90%, %": [run["lossPercent"] for run in heavy],
        "Delay at 20%, × shortest": [
            run["delayMeanMs"] / best["delayMeanMs"]
            for run, best in zip(light, shortest)
        ],
        "Moved, %/s": [run["pathChangePercentPerSecond"] for run in heavy],
        "Control, kbit/s a link": [
            run["controlBitsPerSecond"] / run["links"] / 2e3 for run in heavy
        ],
    }
    return (
        {"Algorithm": algorithm}
        | {title: Spread.of(values).mean for title, values in columns.items()}
        | {
            "Reaction, s": reaction(bench, flags(algorithm=algorithm)),
            "Loops": sum(run.summary["loops"] for run in light + heavy),
        }
    )


def main(bench: Bench) -> None:
    networks = [Network.named("random:20")]
    if not bench.quick:
        networks += [bench.backbone(), *bench.published("Geant2012.graphml")]
    names = [*bench.antsim.ask("algorithms")["algorithms"], "ecmp-hops"]
    rows = bench.antsim.map(lambda name: _measure(bench, networks, name), names)
    bench.table(f"Means over {', '.join(net.name for net in networks)}", rows)
    never = DURATION - CHANGE_AT
    panels = {
        title: {title: [never if row[title] is None else row[title] for row in rows]}
        for title in (
            "Load held, %",
            "Delay at 20%, × shortest",
            "Reaction, s",
            "Control, kbit/s a link",
        )
    }
    plots.bars(bench.plot_path(), names, panels)
