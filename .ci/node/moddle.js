// Loads each variant in a folder with bpmn-moddle, the reader of bpmn.io and Camunda
// Modeler, and fails on a warning that its original does not have.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BpmnModdle } from "bpmn-moddle";

/**
 * @param {string} path
 * @returns {Promise<string[]>} the warnings, without their places in the file
 */
async function warnings(path) {
  const { warnings } = await new BpmnModdle().fromXML(readFileSync(path, "utf8")).catch((error) => ({ warnings: [error] }));
  return warnings.map((/** @type {Error} */ warning) => warning.message.replace(/\s*(line|column): \d+/g, ""));
}

const folder = process.argv[2];
const variants = readdirSync(folder).filter((name) => name.endsWith(".bpmn")).map((name) => join(folder, name));
let failures = variants.length === 0 ? 1 : 0;
for (const path of variants) {
  const known = await warnings(`${path}.original`);
  for (const warning of (await warnings(path)).filter((each) => !known.includes(each))) {
    console.error(`${path}: ${warning}`);
    failures++;
  }
}
console.log(`bpmn-moddle: ${variants.length} variants, ${failures} failures`);
process.exit(failures > 0 ? 1 : 0);
