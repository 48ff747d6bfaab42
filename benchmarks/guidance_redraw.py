"""Time the guidance page's redraw after a change of input, in Chromium. The target is 50 ms.

    python benchmarks/guidance_redraw.py [results/site]

Every ship's page is timed at its heaviest: own course and speed, a GM between loadings where there
are several, three swells and the IMO zones. A redraw runs from the input event until the frame
that shows it has been handed over for display. It exits 1 if any median is over the target.
"""

import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.browser import address_of, launch, visiting

TARGET = 50  # ms
CHANGES = 40

HEAVIEST = """() => {
    const { tables } = Guidance.data;
    const gms = [...new Set(tables.map(table => table.gm).filter(gm => gm !== null))].sort();
    const [first] = tables;
    const highest = Math.min(...tables.map(table => table.hs.at(-1)));
    const period = share => first.tp[Math.floor(share * first.tp.length)];
    const swells = [[0.3, 0.7, 133], [0.2, 0.6, 251], [0.1, 0.8, 317]];
    location.hash = new URLSearchParams([
        gms.length > 1 ? ["gm", (gms[0] + gms[1]) / 2] : ["loading", first.name],
        ...Object.entries({
            tp: period(0.5), "waves-from": 20, course: 170, speed: first.speeds.at(-1), imo: 1,
        }),
        ...swells.map(([hs, tp, from]) => ["swell", [hs * highest, period(tp), from]]),
    ]);
    return [highest, period(0.5)];
}"""

# The event is sent at the start of a frame, so the time holds no idle wait for one.
REDRAW = """([name, value]) => new Promise((done, fail) => requestAnimationFrame(() => {
    const start = performance.now();
    const field = document.querySelector(`[name=${name}]`);
    field.value = value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    if (!Guidance.currentAnswer()) fail(new Error(`no figure at ${name} ${value}`));
    const channel = new MessageChannel();
    channel.port1.onmessage = () => done(performance.now() - start);
    channel.port2.postMessage(null);
}))"""


def busy_seconds(session):
    metrics = session.send("Performance.getMetrics")["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


def time_page(visit, path):
    """Milliseconds of each redraw: by the clock and in CPU time, for each field that is changed."""
    page = visit.open(path)
    highest, period = page.evaluate(HEAVIEST)
    page.locator("#guidance-plot").scroll_into_view_if_needed()
    page.wait_for_timeout(1000)  # for the theme to finish loading its search index
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    values = {
        "hs": lambda share: highest * (0.9 - 0.6 * share),
        "period": lambda share: period * (0.8 + 0.4 * share),
        "waves-from": lambda share: round(355 * share),
    }
    for name, value in values.items():
        clock, cpu = [], []
        for change in range(CHANGES):
            before = busy_seconds(session)
            clock.append(page.evaluate(REDRAW, [name, round(value(change / CHANGES), 2)]))
            cpu.append(1000 * (busy_seconds(session) - before))
        page.evaluate(REDRAW, [name, round(value(0.5), 2)])
        yield name, clock, cpu


def main():
    site = Path(sys.argv[1] if len(sys.argv) > 1 else "results/site")
    pages = sorted(site.glob("ships/*/guidance.html"))
    if not pages:
        sys.exit(f"{site} has no guidance page; build the study first.")
    medians = []
    with launch() as browser, address_of(site, "file") as address:
        for page in pages:
            with visiting(browser, address) as visit:
                for name, clock, cpu in time_page(visit, page.relative_to(site).as_posix()):
                    medians.append(statistics.median(clock))
                    print(
                        f"{page.parent.name}, {name}: median {medians[-1]:.0f} ms, slowest "
                        f"{max(clock):.0f} ms; median CPU time {statistics.median(cpu):.0f} ms"
                    )
    return int(max(medians) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
