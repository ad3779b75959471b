// The overview, the timers, and the helpers that the other scripts use.

const data = JSON.parse(document.getElementById("data").textContent);
const { summary } = data;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31"];

/**
 * Appends an element. All text enters the page through textContent, so it is never parsed as HTML.
 */
function add(parent, tag, text = "", properties = {}) {
  const element = Object.assign(document.createElement(tag), { textContent: text }, properties);
  return (typeof parent === "string" ? document.getElementById(parent) : parent).appendChild(element);
}

function brief(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 10 ** Math.max(6, digits));
  return isPlain ? String(rounded) : rounded.toExponential().replace("+", "");
}

/** Returns a colour of the palette, and beyond its eight, hues spaced by the golden angle. */
function colour(index) {
  return COLOURS[index] ?? `hsl(${(index * 137.508) % 360} 60% ${35 + (index % 3) * 14}%)`;
}

const column = name => data.history.columns[data.history.names.indexOf(name)];
const reached = Math.max(summary.time, column("time")?.at(-1) ?? 0);
const [timeUnit, timeScale] = [["years", 31557600], ["days", 86400], ["h", 3600]]
  .find(([, seconds]) => reached >= 5 * seconds) ?? ["s", 1];
const durationText = seconds => `${brief(seconds / timeScale)} ${timeUnit}`;

/** The start of a run that has dates, in s since 1970. One of over 5,000 years is shown without them. */
const start = summary.eclipse && reached < 5000 * 31557600 ? Date.parse(`${summary.eclipse.start}Z`) / 1000 : undefined;
const dateText = seconds => new Date(1000 * Math.round(seconds)).toISOString().slice(0, -8).replace("T00:00", "").replace("T", " ");
const timeText = seconds => (start === undefined ? durationText(seconds) : dateText(start + seconds));

function showOverview() {
  document.title = `${data.name} – Traceflow`;
  add("overview", "h1", data.name);
  const detail = summary.error ?? summary.reason;
  const status = summary.status === "running" ? "running, unless the job was killed" : summary.status;
  add("overview", "p", status + (detail ? `: ${detail}` : ""), { className: summary.status, id: "status" });
  const count = number => number.toLocaleString("en-US");
  const split = summary.processes > 1 && summary.threads > 1 ? `, ${summary.processes} processes of ${summary.threads} threads` : "";
  const figures = {
    "Simulated time": durationText(reached) + (start === undefined ? "" : `, to ${timeText(reached)}`),
    "Cells": count(summary.cells),
    "Ranks": `${summary.ranks} (${summary.transport}${split})`,
    "Scheme": summary.scheme,
    "Steps": `${count(summary.steps)}, and ${count(summary.rejected_steps)} rejected`,
    "Linear iterations": count(summary.linear_iterations),
    "Wall time": `${brief(summary.wall_seconds, 3)} s`,
    "Mass error": "mass_error" in summary ? brief(summary.mass_error, 2) : undefined,
  };
  const list = add("overview", "dl");
  for (const [name, value] of Object.entries(figures).filter(([, value]) => value)) {
    const item = add(list, "div");
    add(item, "dt", name);
    add(item, "dd", value);
  }
}

function showTimers() {
  const total = Object.values(summary.timers).reduce((sum, stage) => sum + stage.mean, 0);
  const table = add("timers", "table");
  const heads = add(table, "tr");
  ["Stage", "", "Fraction", "Mean, s", "Minimum", "Maximum"].forEach(head => add(heads, "th", head));
  for (const [name, stage] of Object.entries(summary.timers)) {
    const row = add(table, "tr");
    add(row, "td", name);
    add(add(row, "td"), "meter", "", { value: stage.mean / total || 0 });
    add(row, "td", `${Math.round(100 * stage.mean / total)}%`);
    [stage.mean, stage.min, stage.max].forEach(seconds => add(row, "td", brief(seconds, 3)));
  }
  const job = summary.first_step > 0 ? `, for the job that resumed after step ${summary.first_step}` : "";
  add("timers", "p", `Over the ranks${job}.`, { className: "quiet" });
}

/**
 * The colours by section and curve label, so that a well has the same colour in all its charts.
 */
const coloursIn = new Map();

/** Draws a line chart. Each curve is [label, values] or [label, values, style]. */
function chart(parent, title, xLabel, xs, curves, { isLog = false, hasDates = false } = {}) {
  if (!coloursIn.has(parent)) coloursIn.set(parent, new Map());
  const known = coloursIn.get(parent);
  const colourOf = name => known.get(name) ?? known.set(name, colour(known.size)).get(name);
  const width = Math.min(520, document.body.clientWidth - 40);
  const label = (plot, value) => brief(value, 6);
  const ticks = (plot, values) => values.map(value => (value === null ? "" : brief(value, 7)));
  const dateTicks = (plot, values) => values.map(value => dateText(value).replace(/.* /, ""));
  // uPlot treats tiny values as zero, so scale them by a power of ten.
  const largest = Math.max(...curves.map(([, values]) => Math.max(...values.map(Math.abs))));
  const power = largest > 0 && largest < 1e-6 ? Math.floor(Math.log10(largest)) : 0;
  const scaled = curves.map(([, values]) => values.map(value => value && value / 10 ** power));
  return new uPlot({
    title: power ? `${title}, in units of 1e${power}` : title,
    width, height: 250, padding: [null, hasDates ? 40 : null, null, null],
    tzDate: seconds => uPlot.tzDate(new Date(1000 * seconds), "Etc/UTC"),
    scales: { x: { time: hasDates }, y: { distr: isLog ? 3 : 1 } },
    axes: [hasDates ? { space: 80, values: dateTicks, size: 30 } : { label: xLabel, values: ticks, size: 30 },
      { values: ticks, size: 75 }],
    series: [
      { label: xLabel, value: hasDates ? (plot, value) => (value === null ? "–" : dateText(value)) : label },
      ...curves.map(([name, , style]) => (
        { label: name, stroke: colourOf(name), width: 1.5, value: label, points: { show: xs.length < 4 }, ...style })),
    ],
  }, [xs, ...scaled], add(parent, "figure"));
}

showOverview();
showTimers();
