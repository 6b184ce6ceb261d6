// Small helpers for building the page. Text only ever becomes text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} classes
 * @param {...(Node | string | false | null | undefined)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function el(tag, classes, ...children) {
  const element = document.createElement(tag);
  element.className = classes;
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {...(Node | string | false | null | undefined)} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {string} classes
 * @param {() => void} action
 * @param {...(Node | string | false)} children
 */
export function button(classes, action, ...children) {
  const element = el("button", classes, ...children);
  element.type = "button";
  element.addEventListener("click", action);
  return element;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no ${id}.`);
  return element;
}

const exactDigits = 15; // that a Number is sure to hold

/** @param {string | null} count in decimal */
export function variants(count) {
  if (count === null) return "Several variants";
  if (count.length > exactDigits) {
    return `${count[0]}.${count.slice(1, 3)} × 10${superscript(count.length - 1)} variants`;
  }
  return `${Number(count).toLocaleString("en")} ${count === "1" ? "variant" : "variants"}`;
}

/** @param {number} n */
function superscript(n) {
  return String(n).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
}

/** @param {string} word */
export function capitalised(word) {
  return word[0].toUpperCase() + word.slice(1);
}

/** @param {string[]} words */
export function list(words) {
  const most = 8;
  const shown = words.length > most + 1 ? [...words.slice(0, most), `${words.length - most} more`] : words;
  return new Intl.ListFormat("en").format(shown);
}
