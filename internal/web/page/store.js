// What a tab knows: the model, its own decisions, and what they force.

import { call, Refusal } from "./api.js";
import { button, byId, el, fill, list } from "./dom.js";

/**
 * @typedef {import("./api.js").Model} Model
 * @typedef {import("./api.js").State} State
 * @typedef {import("./api.js").Conflict} Conflict
 */

export class Store {
  /** @type {(() => void | Promise<void>)[]} called after each change */
  listeners = [];
  #queue = Promise.resolve();
  #pending = 0;

  /**
   * @param {Model} model
   * @param {State} state
   */
  constructor(model, state) {
    this.model = model;
    this.state = state;
    this.nodes = new Map(model.nodes.map((node) => [node.id, node]));
    this.facts = new Map(model.questions.flatMap((question) => question.facts).map((fact) => [fact.id, fact]));
  }

  /** Session storage belongs to one tab, and survives a reload. */
  static async open() {
    /** @type {Model} */
    const model = await call("model");
    const stored = sessionStorage.getItem(model.key);
    try {
      return new Store(model, await call("state", { decisions: stored ? JSON.parse(stored) : model.decisions }));
    } catch (error) {
      notify(true, el("p", "", `This tab's decisions no longer fit the model, and were set aside: ${stored}. ${error}`));
      return new Store(model, await call("state", { decisions: model.decisions }));
    }
  }

  /**
   * Runs work after all earlier work, and shows what goes wrong.
   * @param {() => void | Promise<void>} work
   */
  run(work) {
    document.body.ariaBusy = String(++this.#pending > 0);
    this.#queue = this.#queue.then(work)
      .catch((error) => notify(true, el("p", "", error instanceof Error ? error.message : String(error))))
      .finally(() => { document.body.ariaBusy = String(--this.#pending > 0); });
  }

  /**
   * @template T
   * @param {string} route
   * @param {object} fields
   * @returns {Promise<T>}
   */
  ask(route, fields) {
    return call(route, { decisions: this.state.decisions, ...fields });
  }

  /**
   * Changes the decisions, or says why not and offers the fixes.
   * @param {string} route
   * @param {{retract?: string[], add?: string[], question?: string, facts?: string[], what?: string}} fields
   */
  change(route, fields) {
    this.run(async () => {
      try {
        this.state = await this.ask(route, fields);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        /** @param {string[]} fix */
        const retry = (fix) => this.change(route, { ...fields, retract: [...(fields.retract ?? []), ...fix] });
        notify(true, el("p", "bad", el("strong", "", `Not possible: ${this.describe(error.conflict.decision ?? "")}`)), this.explain(error.conflict, retry));
        return;
      }
      sessionStorage.setItem(this.model.key, JSON.stringify(this.state.decisions));
      this.#tell();
      await this.refresh();
    });
  }

  async refresh() {
    await Promise.all(this.listeners.map((listener) => listener()));
  }

  #tell() {
    const { step, dropped, warnings } = this.state;
    /**
     * @param {string} verb
     * @param {string[]} words
     */
    const line = (verb, words) => words.length > 0 && el("p", "", el("strong", "", verb), ` ${list(words)}.`);
    /** @param {string[]} [ids] */
    const tasks = (ids = []) => ids.filter((id) => this.nodes.get(id)?.kind === "task").map((id) => this.name(id));
    notify(false, line("Removes", tasks(step?.removed)), line("Requires", tasks(step?.required)),
      line("Removes the message", (step?.removed_messages ?? []).map((id) => this.model.messages[id])),
      ...(step?.because ?? []).map((sentence) => el("p", "", sentence)),
      line("No longer fits:", (dropped ?? []).map((decision) => this.describe(decision))),
      ...[...new Set([...step?.warnings ?? [], ...warnings ?? []])].map((warning) => el("p", "bad", warning)));
  }

  /** @param {string} id */
  name(id) {
    const node = this.nodes.get(id);
    if (node && !node.label && ["xor", "and", "or"].includes(node.kind)) return `${node.kind.toUpperCase()} ${id.length > 14 ? `${id.slice(0, 12)}…` : id}`;
    return node?.label || id;
  }

  /**
   * Puts a value in words.
   * @param {string} value
   */
  words(value) {
    /** @type {Record<string, string>} */
    const words = { allow: "allow", hide: "hide", optional: "make optional", block: "remove", keep: "keep", true: "yes", false: "no",
      xor: "one of the branches (XOR)", and: "all branches (AND)", or: "any of the branches (OR)" };
    return value.startsWith("seq:") ? `only ${this.name(value.slice(4))}` : Object.hasOwn(words, value) ? words[value] : value;
  }

  /**
   * Puts NAME=VALUE in words.
   * @param {string} decision
   */
  describe(decision) {
    const at = decision.lastIndexOf("=");
    const subject = decision.slice(0, at), value = decision.slice(at + 1);
    const fact = (value === "true" || value === "false") && this.facts.get(subject);
    const name = fact ? fact.label : this.nodes.has(subject) ? this.name(subject) : subject.split("->").map((id) => this.name(id)).join(" → ");
    return `${name}: ${this.words(value)}`;
  }

  /**
   * @param {Conflict} conflict
   * @param {(fix: string[]) => void} retry takes a fix back and tries again
   */
  explain(conflict, retry) {
    const fixes = conflict.fixes.slice(0, 4).map((fix) =>
      button("fix", () => retry(fix), `Take back ${list(fix.map((decision) => `“${this.describe(decision)}”`))}`));
    return el("div", "", ...conflict.because.map((sentence) => el("p", "", sentence)), fixes.length > 0 && el("div", "actions", ...fixes));
  }
}

/**
 * Shows a message above the panels; nothing hides it.
 * @param {boolean} refused
 * @param {...(Node | false)} content
 */
export function notify(refused, ...content) {
  const notice = byId("notice");
  notice.className = refused ? "refused" : "";
  fill(notice, ...content);
  notice.hidden = !notice.hasChildNodes();
}
