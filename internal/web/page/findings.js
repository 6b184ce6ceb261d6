// The findings on the reference model, with their runs played on the diagram.

import { button, byId, capitalised, el, fill } from "./dom.js";

/**
 * @typedef {import("./store.js").Store} Store
 * @typedef {import("./diagram.js").Diagram} Diagram
 * @typedef {import("./api.js").Finding} Finding
 * @typedef {import("./api.js").Report} Report
 * @typedef {import("./api.js").Stage} Stage
 */

/** @type {Stage} */
const reading = { name: "", title: "reading the file", verdicts: [] };

// A run is played in about this many milliseconds, unless its steps would be too quick or too slow to follow.
const wholeRun = 12000;
const quickestStep = 120;
const slowestStep = 800;

/**
 * @param {Stage["verdicts"][number]} verdict
 * @param {boolean | null} holds
 */
function verdictBadge({ name, word }, holds) {
  if (holds) return el("span", "good", `✓ ${word}`);
  if (holds === null) return el("span", "", `? undecided whether ${word}`);
  return el("span", name === "free_choice" ? "soft" : "bad", `✕ not ${word}`);
}

export class Findings {
  #timer = 0;

  /**
   * @param {Store} store
   * @param {Diagram} diagram
   * @param {() => void} showDiagram
   */
  constructor(store, diagram, showDiagram) {
    this.store = store;
    this.diagram = diagram;
    this.showDiagram = showDiagram;
  }

  render() {
    const { reports, titles, stages } = this.store.model;
    const findings = reports.flatMap((report) => report.findings);
    const faults = findings.filter((finding) => finding.severity === "error").length;
    byId("tab-findings").textContent = faults > 0 ? `Findings (${faults})` : "Findings";
    const sections = reports.flatMap((report, i) => [
      reports.length > 1 && el("h2", "", report.pools ? "The pools together" : titles[i]),
      ...[...stages, reading].flatMap((stage) => this.#section(report, stage)),
    ]);
    fill(byId("findings"), el("p", "soft", "These are about the reference model, before any decision."), ...sections);
  }

  /**
   * Returns the verdicts and findings of one stage, if it has any.
   * @param {Report} report
   * @param {Stage} stage
   */
  #section(report, stage) {
    const verdicts = stage.verdicts
      .filter(({ name }) => name in report.verdicts)
      .map((verdict) => verdictBadge(verdict, report.verdicts[verdict.name]));
    const cards = report.findings
      .filter((finding) => (finding.stage ?? "") === stage.name)
      .map((finding) => this.#card(finding));
    if (verdicts.length + cards.length === 0) return [];
    return [el("h3", "", capitalised(stage.title)), el("div", "actions", ...verdicts), ...cards];
  }

  /** Takes any run off the diagram. */
  clear() {
    clearInterval(this.#timer);
    for (const name of ["fired", "firing", "fault"]) this.diagram.highlight(name, []);
  }

  /**
   * @param {Finding} finding
   * @param {number} at how many steps of its run have been taken
   */
  #caption({ trace = [], steps }, at) {
    if (at > trace.length) return "Here it goes wrong.";
    if (at === 0) return "At the start.";
    return `Step ${at} of ${trace.length}: ${steps?.[at - 1] ?? this.store.name(trace[at - 1])}`;
  }

  /** @param {Finding} finding */
  #card(finding) {
    const trace = finding.trace ?? [];
    const caption = el("p", "step");
    caption.ariaLive = "polite";
    let at = 0;
    /** @param {number} step 1 to the run's length; one more shows the fault */
    const show = (step) => {
      at = Math.max(0, Math.min(step, trace.length + 1));
      const ended = at > trace.length;
      this.showDiagram();
      this.diagram.highlight("fired", trace.slice(0, at));
      this.diagram.highlight("firing", trace.slice(at - 1, at));
      this.diagram.highlight("fault", ended ? finding.nodes : []);
      this.diagram.reveal(ended ? finding.nodes[0] : trace[at - 1]);
      caption.textContent = this.#caption(finding, at);
      if (ended) clearInterval(this.#timer);
    };
    /** @param {number} step */
    const go = (step) => {
      this.clear();
      show(step);
    };
    const play = () => {
      go(1);
      const pause = Math.max(quickestStep, Math.min(slowestStep, wholeRun / trace.length));
      this.#timer = setInterval(() => show(at + 1), pause);
    };
    const hasRun = trace.length > 0;
    return el("div", "card finding",
      el("strong", finding.severity === "error" ? "bad" : "soft", `${finding.severity}: ${finding.code}`),
      el("p", "", finding.message),
      el("div", "actions",
        hasRun && button("play", play, "Play the run"),
        hasRun && button("back", () => go(at - 1), "‹ Back"),
        hasRun && button("next", () => go(at + 1), "Next ›"),
        finding.nodes.length > 0 && button("", () => go(trace.length + 1), "Show")),
      hasRun && caption);
  }
}
