// Puts the page together.

import { send } from "./api.js";
import { Diagram } from "./diagram.js";
import { button, byId, el, fill, variants } from "./dom.js";
import { Findings } from "./findings.js";
import { Points, renderDecisions } from "./points.js";
import { Questions } from "./questions.js";
import { notify, Store } from "./store.js";

/**
 * @typedef {import("./api.js").Picture} Picture
 * @typedef {import("./api.js").Certificate} Certificate
 * @typedef {import("./api.js").Finding} Finding
 */

const store = await Store.open().catch((error) => {
  notify(true, el("p", "", String(error)));
  throw error;
});
const reference = new Diagram(byId("reference"), select);
const variant = new Diagram(byId("variant"));
const points = new Points(store, reference, select);
const questions = new Questions(store);
const findings = new Findings(store, reference, () => showView(reference));
const allTabs = ["questions", "points", "decisions", "findings"];
const tabs = store.model.conflict ? ["findings"] : allTabs.filter((tab) => tab !== "questions" || store.model.questions.length > 0);
let shown = reference;
let activeTab = "";

/** @param {string} name */
function showTab(name) {
  activeTab = name;
  for (const tab of allTabs) {
    byId(tab).hidden = tab !== name;
    Object.assign(byId(`tab-${tab}`), { ariaSelected: String(tab === name), tabIndex: tab === name ? 0 : -1, hidden: !tabs.includes(tab) });
  }
  findings.clear();
  reference.highlight("selected", name === "points" ? [points.selected] : []);
}

/** @param {Diagram} diagram */
function showView(diagram) {
  shown = diagram;
  for (const [name, each] of Object.entries({ reference, variant })) {
    each.canvas.hidden = each !== diagram;
    byId(`show-${name}`).ariaPressed = String(each === diagram);
  }
  renderPictures();
  byId("legend").hidden = diagram !== reference || Boolean(store.model.conflict);
  byId("variant-note").hidden = diagram !== variant;
  if (diagram === variant) store.run(renderVariant);
}

/** Offers the diagrams of what is shown, if there are several. */
function renderPictures() {
  const chooser = /** @type {HTMLSelectElement} */ (byId("pictures"));
  fill(chooser, ...shown.pictures.map(({ name, drafted }) => el("option", "", drafted ? `${name} (laid out by Whittle)` : name)));
  chooser.selectedIndex = shown.at;
  chooser.hidden = shown.pictures.length < 2;
  byId("first-picture").hidden = shown.at === 0;
}

/** @param {string} id a node, or "" for none */
function select(id) {
  if (store.model.conflict) {
    reference.reveal(id);
    return;
  }
  points.selected = id;
  showTab("points");
  showView(reference);
  reference.reveal(id);
  store.run(async () => {
    await points.render();
    byId("points").focus({ preventScroll: true });
    byId("points").scrollIntoView({ block: "nearest" }); // on a phone it lies above the diagram
  });
}

async function renderVariant() {
  if (shown !== variant) return;
  /** @type {{pictures: Picture[], settled: number, certificate: Certificate, findings: Finding[]}} */
  const { pictures, settled, certificate, findings } = await store.ask("variant", {});
  variant.load(pictures);
  byId("variant-note").textContent = (settled > 0 ? `${settled} open ${settled === 1 ? "point is" : "points are"} settled so as to keep the most.` : "The finished variant.")
    + (certificate.sound === false ? " It is not sound." : "")
    + findings.map((finding) => ` ${finding.message}`).join("");
}

/** Says how the reference stands, and apart from that how its variants do. */
function renderSummary() {
  const { variants: count, certificate, marks, questions: statuses } = store.state;
  const verdicts = store.model.reports.flatMap((report) => Object.entries(report.verdicts)).filter(([name]) => name !== "free_choice");
  const faulty = verdicts.some(([, holds]) => holds === false);
  const undecided = verdicts.some(([, holds]) => holds === null);
  Object.assign(byId("reference-verdict"), {
    textContent: `Reference: ${faulty ? "has faults" : undecided ? "undecided" : "sound"}.`,
    className: faulty ? "bad" : undecided ? "soft" : "good",
  });
  Object.assign(byId("certificate"), { textContent: certificate.summary, className: certificate.sound ? "good" : "bad" });
  const open = Object.values(statuses).filter((status) => status === "ready" || status === "waiting").length;
  byId("count").textContent = open > 0 ? `${open} ${open === 1 ? "question" : "questions"} left` : variants(count);
  Object.assign(byId("undo"), { disabled: store.past.length === 0 });
  reference.mark(marks);
}

/** @param {import("./api.js").Conflict} conflict why the model has no valid variant */
function showFaultsOnly(conflict) {
  renderSummary();
  for (const id of ["undo", "downloads", "views", "legend"]) byId(id).hidden = true;
  notify(true, el("p", "", el("strong", "", "Nothing can be decided, since this model has no valid variant.")),
    el("details", "", el("summary", "", "Why"), ...conflict.because.map((sentence) => el("p", "", sentence))));
}

/** @param {string} what "variant", "summary" or "decisions" */
async function download(what) {
  const response = await send("download", { decisions: store.state.decisions, what });
  const [, plain, encoded] = /filename(?:="?([^"]+)|\*=utf-8''(.+))/.exec(response.headers.get("Content-Disposition") ?? "") ?? [];
  const link = Object.assign(el("a", ""), { href: URL.createObjectURL(await response.blob()), download: plain ?? decodeURIComponent(encoded) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function listenToSearch() {
  const input = /** @type {HTMLInputElement} */ (byId("search")), matches = byId("matches");
  input.addEventListener("input", () => {
    const typed = input.value.trim().toLowerCase();
    const found = store.model.nodes.filter((node) => typed && `${node.name} ${node.id}`.toLowerCase().includes(typed)).slice(0, 10);
    fill(matches, found.length === 0 && el("li", "soft", "Nothing is called that."), ...found.map((node) => el("li", "", button("", () => {
      matches.hidden = true;
      input.value = "";
      select(node.id);
    }, store.name(node.id)))));
    matches.hidden = !typed;
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !matches.hidden) matches.querySelector("button")?.click();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") matches.hidden = true;
    if (event.key === "/" && event.target !== input) {
      event.preventDefault();
      input.focus();
    }
  });
}

function listenToControls() {
  const actions = {
    "show-reference": () => showView(reference), "show-variant": () => showView(variant),
    "zoom-in": () => shown.zoom(1.3), "zoom-out": () => shown.zoom(1 / 1.3), "zoom-fit": () => shown.fit(),
    undo: () => store.undo(), "first-picture": () => shown.turn(0), "download-summary": () => store.run(() => download("summary")),
    "download-variant": () => store.run(() => download("variant")), "download-decisions": () => store.run(() => download("decisions")),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  const chooser = /** @type {HTMLSelectElement} */ (byId("pictures"));
  chooser.addEventListener("change", () => shown.turn(chooser.selectedIndex));
  document.addEventListener("keydown", (event) => {
    const typing = event.target === byId("search");
    if (typing || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    if (event.shiftKey) store.redo();
    else store.undo();
  });
  tabs.forEach((tab, i) => {
    byId(`tab-${tab}`).addEventListener("click", () => showTab(tab));
    byId(`tab-${tab}`).addEventListener("keydown", (event) => {
      const next = tabs.at((i + (event.key === "ArrowLeft" ? -1 : 1)) % tabs.length);
      if (!next || (event.key !== "ArrowLeft" && event.key !== "ArrowRight")) return;
      showTab(next);
      byId(`tab-${next}`).focus();
    });
  });
}

document.title = `${store.model.name} – Whittle`;
byId("name").textContent = store.model.name;
reference.turned = variant.turned = renderPictures;
reference.load(store.model.pictures);
findings.render();
showTab(tabs[0]);
listenToSearch();
listenToControls();
store.listeners.push(async () => {
  const focused = document.activeElement;
  renderSummary();
  renderDecisions(store);
  await Promise.all([renderVariant(), points.render(), tabs.includes("questions") && questions.render()]);
  if (activeTab !== "points") reference.highlight("selected", []);
  // The button that was pressed is gone, so the keyboard goes on from its panel.
  if (focused && !focused.isConnected) byId(activeTab).focus({ preventScroll: true });
});
store.run(async () => {
  if (store.model.conflict) {
    showFaultsOnly(store.model.conflict);
    return;
  }
  await store.refresh();
  if (store.state.reference_fault) notify(true, el("p", "", store.state.reference_fault));
});
