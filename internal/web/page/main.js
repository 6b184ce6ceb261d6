// Puts the page together.

import { send } from "./api.js";
import { Diagram } from "./diagram.js";
import { button, byId, el, fill, variants } from "./dom.js";
import { Findings } from "./findings.js";
import { Points, renderDecisions } from "./points.js";
import { Questions } from "./questions.js";
import { notify, Store } from "./store.js";

const store = await Store.open().catch((error) => {
  notify(true, el("p", "", String(error)));
  throw error;
});
const reference = new Diagram(byId("reference"), select);
const variant = new Diagram(byId("variant"));
const points = new Points(store, reference, select);
const questions = new Questions(store);
const findings = new Findings(store, reference, () => showView(reference));
const tabs = ["questions", "points", "decisions", "findings"].filter((tab) => tab !== "questions" || store.model.questions.length > 0);
let shown = reference;
let activeTab = "";

/** @param {string} name */
function showTab(name) {
  activeTab = name;
  for (const tab of ["questions", ...tabs]) {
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
  byId("legend").hidden = diagram !== reference;
  byId("variant-note").hidden = diagram !== variant;
  if (diagram === variant) store.run(renderVariant);
}

/** @param {string} id a node, or "" for none */
function select(id) {
  points.selected = id;
  showTab("points");
  showView(reference);
  reference.reveal(id);
  store.run(async () => {
    await points.render();
    byId("points").focus({ preventScroll: true });
  });
}

async function renderVariant() {
  if (shown !== variant) return;
  /** @type {{svg: string, settled: number, certificate: import("./api.js").Certificate, findings: import("./api.js").Finding[]}} */
  const { svg, settled, certificate, findings } = await store.ask("variant", {});
  variant.load(svg);
  byId("variant-note").textContent = (settled > 0 ? `${settled} open ${settled === 1 ? "point is" : "points are"} settled so as to keep the most.` : "The finished variant.")
    + (certificate.sound === false ? " It is not sound." : "")
    + findings.map((finding) => ` ${finding.message}`).join("");
}

function renderSummary() {
  const { variants: count, certificate, marks } = store.state;
  byId("count").textContent = variants(count);
  Object.assign(byId("certificate"), {
    textContent: certificate.sound ? `✓ sound, by ${certificate.method}` : `not certified: ${certificate.method}`,
    className: certificate.sound ? "good" : "bad", title: certificate.detail,
  });
  reference.mark(marks);
}

/** @param {string} what "variant" or "decisions" */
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
    const found = store.model.nodes.filter((node) => typed && `${node.label} ${node.id}`.toLowerCase().includes(typed)).slice(0, 10);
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
    "download-variant": () => store.run(() => download("variant")), "download-decisions": () => store.run(() => download("decisions")),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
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
reference.load(store.model.svg);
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
  await store.refresh();
  if (store.state.reference_fault) notify(true, el("p", "", store.state.reference_fault));
});
