// Compares Whittle's pictures of a BPMN file with what bpmn-js draws: each shape, line and label.
window.compare = async (xml, pictures, style) => {
  const tolerance = 3;
  const labelTolerance = 6;
  document.body.innerHTML = `<style>${style}</style><div id="theirs" style="height:500px"></div>`
    + pictures.filter((picture) => !picture.drafted).map((picture) => picture.svg).join("");
  const ours = Map.groupBy(document.querySelectorAll("[data-of]"), (g) => g.dataset.of);
  const viewer = new window.BpmnJS({ container: "#theirs" });
  const result = { compared: 0, differences: [] };

  const near = (a, b, by) => a.length === b.length && a.every((value, k) => Math.abs(value - b[k]) <= by);
  const boxOf = (element) => {
    const { x, y, width, height } = element?.getBBox() ?? {};
    return [x, y, width, height];
  };
  // Of a circle the middle counts, since it does not fill a box that is not square.
  const middle = ([x, y, width, height]) => [x + width / 2, y + height / 2];
  const top = ([x, y, width]) => [x + width / 2, y];

  function measure(element, registry, shift) {
    const moved = (values) => values.map((value, k) => value + (k < 2 || element.waypoints ? shift[k % 2] : 0));
    if (element.labelTarget) {
      const [x, y, width, height] = boxOf(registry.getGraphics(element).querySelector("text"));
      const theirs = moved(top([element.x + x, element.y + y, width, height]));
      return [theirs, (g) => top(boxOf(g.querySelector(".label"))), labelTolerance];
    }
    if (element.waypoints) {
      const course = (g) => g.querySelector(".course")?.getAttribute("d").match(/-?[\d.]+/g).map(Number) ?? [];
      return [moved(element.waypoints.flatMap(({ x, y }) => [x, y])), course, tolerance];
    }
    const box = moved([element.x, element.y, element.width, element.height]);
    const shape = (g) => boxOf(g.querySelector(".shape"));
    if (element.type.endsWith("Event")) return [middle(box), (g) => middle(shape(g)), tolerance];
    if (element.type === "bpmn:TextAnnotation") return [box.slice(0, 2), (g) => shape(g).slice(0, 2), tolerance];
    return [box, shape, tolerance];
  }

  function compareShown() {
    const registry = viewer.get("elementRegistry");
    const rootOf = (element) => (element.parent ? rootOf(element.parent) : element);
    for (const element of registry.filter((each) => each.parent && !each.hidden)) {
      const id = element.businessObject.id;
      const sized = element.labelTarget ?? element;
      if (sized.width === 0 || sized.height === 0) continue;
      if (element.labelTarget && !element.businessObject.name?.trim()) continue;
      // A label whose bounds are all 0 has no place. bpmn-js puts it in the corner, and Whittle by its shape.
      if (element.labelTarget && ["x", "y", "width"].every((key) => element.di.label?.bounds?.[key] === 0)) continue;
      viewer.get("canvas").setRootElement(rootOf(element));
      // bpmn-js moves what a file draws inside a collapsed subprocess to a diagram of its own.
      const [theirs, measured, by] = measure(element, registry, shifts.get(rootOf(element).di) ?? [0, 0]);
      const found = (ours.get(id) ?? []).map(measured);
      result.compared++;
      if (!found.some((values) => near(values, theirs, by))) {
        const drawn = found.map((each) => each.map(Math.round)).join(" or ") || "nothing";
        result.differences.push(`${element.type} ${id}: bpmn-js has ${theirs.map(Math.round)}, and Whittle ${drawn}`);
      }
    }
  }

  const shifts = new Map();
  const written = new Map();
  viewer.on("import.parse.complete", ({ definitions }) => {
    for (const di of definitions?.diagrams?.flatMap((diagram) => diagram.plane?.planeElement ?? []) ?? []) {
      if (di.bounds) written.set(di, [di.bounds.x, di.bounds.y]);
    }
  });
  try {
    await viewer.importXML(xml);
  } catch {
    return result; // bpmn-js cannot show it
  }
  const shown = new Set();
  for (const diagram of viewer.getDefinitions().diagrams) {
    const first = diagram.plane?.planeElement?.find((di) => written.has(di));
    if (first) {
      const [x, y] = written.get(first);
      shifts.set(diagram.plane, [x - first.bounds.x, y - first.bounds.y]);
    }
  }
  for (const diagram of [...viewer.getDefinitions().diagrams]) {
    if (shown.has(diagram.plane) || !await viewer.open(diagram).catch(() => false)) continue;
    viewer.get("canvas").getRootElements().forEach((root) => shown.add(root.di));
    compareShown();
  }
  viewer.destroy();
  return result;
}
