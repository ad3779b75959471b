// The history: regions, wells, probes, balance and steps.

const PHASES = ["wetting", "nonwetting"];
const MAX_CURVES = 12;

/** Returns the history columns PREFIX:NAME, each as [NAME, values times factor]. */
function named(prefix, factor = 1) {
  return data.history.names.filter(name => name.startsWith(`${prefix}:`))
    .map(name => [name.slice(prefix.length + 1), column(name).map(value => value * factor)]);
}

const COMPONENTS = ["impec", "implicit", "mol"].includes(data.summary.scheme) ? named("moles") : [];

/** Draws curves against time: at most the MAX_CURVES largest, and no chart if all are zero. */
function overTime(parent, title, curves, options) {
  const size = ([, values]) => Math.max(...values.map(Math.abs));
  const largest = new Set([...curves].sort((a, b) => size(b) - size(a)).slice(0, MAX_CURVES));
  const suffix = curves.length > MAX_CURVES ? ` (the ${MAX_CURVES} largest of ${curves.length})` : "";
  if (curves.some(curve => size(curve) > 0)) {
    const hasDates = start !== undefined;
    const times = column("time").map(time => (hasDates ? start + time : time / timeScale));
    const shown = curves.filter(curve => largest.has(curve));
    chart(parent, title + suffix, hasDates ? "date" : `time, ${timeUnit}`, times, shown, { ...options, hasDates });
  }
}

/** Blanks the first value of each curve, since the initial state has no time step and no rates. */
const afterStart = curves => curves.map(([name, values]) => [name, [null, ...values.slice(1)]]);

/** The unit of each of Eclipse's summary vectors in the history, such as FOPT and WBHP. */
const VECTORS = summary.eclipse?.vectors ?? {};

/** The vectors to draw, without the F or W that starts their names. */
const MNEMONICS = [["PR", "Mean pressure"], ["BHP", "BHP"], ["WCT", "Water cut"], ["GOR", "Gas-oil ratio"], ["GWR", "Gas-water ratio"],
  ...[["O", "Oil"], ["W", "Water"], ["G", "Gas"]].flatMap(([letter, phase]) => [
    [`${letter}PR`, `${phase} production rate`], [`${letter}PT`, `${phase} produced`],
    [`${letter}IR`, `${phase} injection rate`], [`${letter}IT`, `${phase} injected`], [`${letter}IP`, `${phase} in place`]])];

function showVectors(parent, kind, curvesOf) {
  for (const [mnemonic, title] of MNEMONICS.filter(([each]) => kind + each in VECTORS)) {
    const curves = curvesOf(kind + mnemonic);
    const startsAtZero = /^(PR|.IP|.[PI]T)$/.test(mnemonic);
    overTime(parent, [title, VECTORS[kind + mnemonic]].filter(Boolean).join(", "), startsAtZero ? curves : afterStart(curves));
  }
}

/** Charts each component's parts, in the whole mesh and in the first MAX_CURVES regions. */
function showRegions() {
  const regions = Object.entries(summary.regions ?? {});
  const places = regions.slice(0, MAX_CURVES).map(([name, totals]) => [name, `:${name}`, totals]);
  for (const [place, suffix, totals] of [["the whole mesh", "", summary.totals ?? {}], ...places]) {
    for (const [component, parts] of Object.entries(totals)) {
      overTime("regions", `${component} in ${place}, kg`, Object.keys(parts).map(part => [part, column(`${part}:${component}${suffix}`)]));
    }
  }
  if (regions.length > MAX_CURVES) {
    add("regions", "p", `These are ${MAX_CURVES} of the ${regions.length} regions; history.csv has them all.`, { className: "quiet" });
  }
}

function showWells() {
  if (summary.eclipse) {
    showVectors("totals", "F", name => [[name, column(name)]]);
    showVectors("wells", "W", named);
    return;
  }
  overTime("wells", "Pressure, bar", afterStart(named("well_pressure", 1e-5)));
  if (COMPONENTS.length > 0) {
    overTime("wells", "Rate as a gas at 1 atm, m³/day", afterStart(named("rate", 86400)));
  }
  for (const phase of PHASES) {
    overTime("wells", `Rate of the ${phase} phase, m³/day`, afterStart(named(`${phase}_rate`, 86400)));
  }
  for (const phase of PHASES) {
    overTime("wells", `Total of the ${phase} phase produced, m³`, named(`${phase}_produced`));
  }
}

function showProbes() {
  const others = COMPONENTS.length > 0 ? /^(moles|inflow|source|rate|well_pressure|mobile|trapped|dissolved|oil|gas)$/ : /^((non)?wetting_(inflow|rate|produced|injected)|well_pressure|integral)$/;
  const prefixes = data.history.names.filter(name => name.includes(":")).map(name => name.split(":")[0]);
  for (const field of new Set(prefixes.filter(prefix => !others.test(prefix) && !Object.hasOwn(VECTORS, prefix)))) {
    overTime("probes", field.endsWith("_pressure") ? `${field}, Pa` : field, named(field));
  }
}

/**
 * Charts the cumulative inflows and the change in the amount in place, and returns the relative
 * material balance error at each time.
 */
function balance(title, amounts, inflows) {
  const inlets = inflows.filter(([, values]) => values?.some(value => value !== 0));
  const gain = amounts.map(value => value - amounts[0]);
  overTime("balance", title, [...inlets, ["(gain in place)", gain, { stroke: "#000", dash: [6, 6] }]]);
  const missing = gain.map((value, row) => inlets.reduce((rest, [, values]) => rest - values[row], value));
  return missing.map((value, row) => value / Math.max(amounts[0], amounts[row]) || 0);
}

function showBalance() {
  overTime("balance", "Integral over the mesh", named("integral"));
  const errors = [];
  for (const phase of PHASES.filter(each => column(`${each}_mass`))) {
    const inlets = [...named(`${phase}_inflow`), ["(sources)", column(`${phase}_source`)], ["(wells)", column(`${phase}_from_wells`)]];
    errors.push([phase, balance(`Mass of the ${phase} phase that came in, kg`, column(`${phase}_mass`), inlets)]);
  }
  for (const [component, moles] of COMPONENTS) {
    errors.push([component, balance(`Moles of ${component} that came in`, moles, named(`inflow:${component}`))]);
  }
  overTime("balance", "Mass unaccounted for, relative", errors);
}

function showSteps() {
  overTime("steps", "Step, s", afterStart([["step", column("step_size")]]), { isLog: true });
  overTime("steps", "Linear iterations in a step", afterStart([["iterations", column("iterations")]]));
  if (data.history.stride > 1) {
    add("steps", "p", `All curves show one step in ${data.history.stride}; history.csv has them all.`, { className: "quiet" });
  }
}

if (column("time")?.length > 1) {
  showRegions();
  showWells();
  showProbes();
  showBalance();
  showSteps();
}
