// The findings on the reference model, with their runs played on the diagram.

import { button, byId, el, fill } from "./dom.js";

/**
 * @typedef {import("./store.js").Store} Store
 * @typedef {import("./diagram.js").Diagram} Diagram
 * @typedef {import("./api.js").Finding} Finding
 */

/** @type {import("./api.js").Stage} */
const reading = { name: "", title: "reading the file", verdicts: [] };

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
    const faults = reports.flatMap((report) => report.findings).filter((finding) => finding.severity === "error").length;
    byId("tab-findings").textContent = faults > 0 ? `Findings (${faults})` : "Findings";
    fill(byId("findings"), el("p", "soft", "These are about the reference model, before any decision."), ...reports.flatMap((report, i) => [
      reports.length > 1 && el("h2", "", report.pools ? "The pools together" : titles[i]),
      ...[...stages, reading].flatMap(({ name: stage, title, verdicts: words }) => {
        const verdicts = words.filter(({ name }) => name in report.verdicts).map(({ name, word }) => {
          const holds = report.verdicts[name];
          return holds ? el("span", "good", `✓ ${word}`) : holds === null ? el("span", "", `? undecided whether ${word}`)
            : el("span", name === "free_choice" ? "soft" : "bad", `✕ not ${word}`);
        });
        const findings = report.findings.filter((finding) => (finding.stage ?? "") === stage);
        return verdicts.length + findings.length === 0 ? []
          : [el("h3", "", title[0].toUpperCase() + title.slice(1)), el("div", "actions", ...verdicts), ...findings.map((finding) => this.#card(finding))];
      }),
    ]));
  }

  /** Takes any run off the diagram. */
  clear() {
    clearInterval(this.#timer);
    for (const name of ["fired", "firing", "fault"]) this.diagram.highlight(name, []);
  }

  /** @param {Finding} finding */
  #card(finding) {
    const trace = finding.trace ?? [], caption = el("p", "step");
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
      caption.textContent = ended ? "Here it goes wrong." : at === 0 ? "At the start." : `Step ${at} of ${trace.length}: ${finding.steps?.[at - 1] ?? this.store.name(trace[at - 1])}`;
      if (ended) clearInterval(this.#timer);
    };
    /** @param {() => number} step */
    const go = (step) => () => {
      this.clear();
      show(step());
    };
    const play = () => {
      go(() => 1)();
      this.#timer = setInterval(() => show(at + 1), Math.max(120, Math.min(800, 12000 / trace.length)));
    };
    return el("div", "card finding", el("strong", finding.severity === "error" ? "bad" : "soft", `${finding.severity}: ${finding.code}`), el("p", "", finding.message),
      el("div", "actions",
        ...(trace.length > 0 ? [button("play", play, "Play the run"), button("back", go(() => at - 1), "‹ Back"), button("next", go(() => at + 1), "Next ›")] : []),
        finding.nodes.length > 0 && button("", go(() => trace.length + 1), "Show")),
      trace.length > 0 && caption);
  }
}
