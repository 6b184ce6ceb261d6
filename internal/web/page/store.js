// What a tab knows: the model, its own decisions, and what they force.

import { call, Refusal } from "./api.js";
import { button, byId, el, fill, list } from "./dom.js";

/**
 * @typedef {import("./api.js").Model} Model
 * @typedef {import("./api.js").State} State
 * @typedef {import("./api.js").Conflict} Conflict
 */

const mostFixes = 4;

/** @type {State} of a model that has no valid variant */
const standstill = {
  status: "refused",
  variants: "0",
  certificate: { sound: false, summary: "There is no valid variant.", method: "", detail: "" },
  decisions: [],
  points: {},
  facts: {},
  marks: { nodes: {}, removed_arcs: [] },
  questions: {},
  words: {},
  next: "",
  can_finish: false,
};

export class Store {
  /** @type {(() => void | Promise<void>)[]} called after each change */
  listeners = [];
  /** @type {string[][]} the decisions before each change */
  past = [];
  /** @type {string[][]} and after each that was undone */
  future = [];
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
  }

  /** Session storage belongs to one tab, and survives a reload. */
  static async open() {
    /** @type {Model} */
    const model = await call("model");
    if (model.conflict) return new Store(model, standstill);
    const stored = sessionStorage.getItem(model.key);
    try {
      return new Store(model, await call("state", { decisions: stored ? JSON.parse(stored) : model.decisions }));
    } catch (error) {
      const words = `This tab's decisions no longer fit the model, and were set aside: ${stored}. ${error}`;
      notify(true, el("p", "", words));
      return new Store(model, await call("state", { decisions: model.decisions }));
    }
  }

  /**
   * Runs work after all earlier work, and shows what goes wrong.
   * @param {() => void | Promise<void>} work
   */
  run(work) {
    this.#countPending(1);
    this.#queue = this.#queue.then(work)
      .catch((error) => notify(true, el("p", "", error instanceof Error ? error.message : String(error))))
      .finally(() => this.#countPending(-1));
  }

  /** @param {number} change */
  #countPending(change) {
    this.#pending += change;
    document.body.ariaBusy = String(this.#pending > 0);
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
      const before = this.state.decisions;
      try {
        this.state = await this.ask(route, fields);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        /** @param {string[]} fix */
        const retry = (fix) => this.change(route, { ...fields, retract: [...(fields.retract ?? []), ...fix] });
        const heading = el("p", "bad", el("strong", "", `Not possible: ${error.refused}`));
        notify(true, heading, this.explain(error.conflict, retry));
        return;
      }
      if (JSON.stringify(before) !== JSON.stringify(this.state.decisions)) {
        this.past.push(before);
        this.future.length = 0;
      }
      this.#tell();
      await this.#keep();
    });
  }

  undo() {
    this.#travel(this.past, this.future, "Undone.");
  }

  redo() {
    this.#travel(this.future, this.past, "Done again.");
  }

  /**
   * @param {string[][]} from
   * @param {string[][]} to
   * @param {string} words
   */
  #travel(from, to, words) {
    this.run(async () => {
      const now = this.state.decisions;
      const decisions = from.at(-1);
      if (!decisions) return;
      this.state = await call("decide", { decisions });
      from.pop();
      to.push(now);
      notify(false, el("p", "", words));
      await this.#keep();
    });
  }

  async #keep() {
    sessionStorage.setItem(this.model.key, JSON.stringify(this.state.decisions));
    await this.refresh();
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
    const allWarnings = new Set([...step?.warnings ?? [], ...warnings ?? []]);
    notify(false,
      line("Removes", tasks(step?.removed)),
      line("Requires", tasks(step?.required)),
      line("Removes the message", (step?.removed_messages ?? []).map((id) => this.model.messages[id])),
      ...(step?.because ?? []).map((sentence) => el("p", "", sentence)),
      line("No longer fits:", (dropped ?? []).map((decision) => this.describe(decision))),
      ...[...allWarnings].map((warning) => el("p", "bad", warning)));
  }

  /** @param {string} id */
  name(id) {
    return this.nodes.get(id)?.name ?? id;
  }

  /**
   * Puts one of the decisions in words.
   * @param {string} decision
   */
  describe(decision) {
    return Object.hasOwn(this.state.words, decision) ? this.state.words[decision] : decision;
  }

  /**
   * @param {Conflict} conflict
   * @param {(fix: string[]) => void} retry takes a fix back and tries again
   */
  explain(conflict, retry) {
    const fixes = conflict.fixes.slice(0, mostFixes).map((fix) => {
      const decisions = list(fix.map((decision) => `“${this.describe(decision)}”`));
      return button("fix", () => retry(fix), `Take back ${decisions}`);
    });
    return el("div", "",
      ...conflict.because.map((sentence) => el("p", "", sentence)),
      fixes.length > 0 && el("div", "actions", ...fixes));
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
