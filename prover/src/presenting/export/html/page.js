// Draws the tableau. Only the rows in view exist as elements, and a node's formulas are put
// together from its branch when it is chosen. Text from the proof is never read as markup.

/**
 * The steps in preorder, as one column for each property. Texts are places in `texts`.
 * @typedef {object} Proof
 * @property {string[]} texts
 * @property {(number | null)[]} parent
 * @property {number[]} rule
 * @property {number[]} caption
 * @property {number[]} rewrite What a τ step changes.
 * @property {number[]} witnesses
 * @property {number[]} case What sets the case that the step starts apart from its siblings.
 * @property {(number | null)[]} companion
 * @property {number[][]} added The formulas that the node gains.
 * @property {(number[] | null)[]} removed Those that it loses, or null for all.
 */

/**
 * A line of the tree: `2s + 1` is step `s`, and `2s` is the heading of the case that it starts.
 * @typedef {number} Row
 */

const ROW_HEIGHT = 24;
/** Rows that are drawn beyond each edge of the view. */
const OVERSCAN = 10;
/** In a deep tree, indentation starts again so that the rows in view stay within these levels. */
const [SHALLOWEST, DEEPEST] = [8, 24];
/** In a proof of more steps, the cases without a loop start closed. */
const SMALL_PROOF = 40;
/** How many items of a list appear at a time. */
const BATCH = 200;

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [tree, canvas, pane] = ["tree", "rows", "node"].map(byId);
const proof = /** @type {Proof} */ (JSON.parse(byId("proof").textContent));
const { texts } = proof;
const count = proof.parent.length;

const rowOf = (/** @type {number} */ step) => 2 * step + 1;
const stepOf = (/** @type {Row} */ row) => row >> 1;
const isHeading = (/** @type {Row} */ row) => row % 2 === 0;
const isLoop = (/** @type {number} */ step) => texts[proof.rule[step]] === "loop";

// The shape of the tree, by step.
const [children, sizes, loops, levels] = [0, 1, 0, 0].map((n) => new Uint32Array(count).fill(n));
/** The leaves that lead to each companion. @type {Map<number, number[]>} */
const leaves = new Map();
for (let step = count - 1; step >= 0; step--) {
  const parent = proof.parent[step];
  loops[step] += Number(isLoop(step));
  if (parent === null) continue;
  children[parent] += 1;
  sizes[parent] += sizes[step];
  loops[parent] += loops[step];
}
proof.parent.forEach((parent, step) => {
  const companion = proof.companion[step];
  if (parent !== null) levels[step] = levels[parent] + Number(startsCase(step));
  if (companion === null) return;
  if (!leaves.has(companion)) leaves.set(companion, []);
  leaves.get(companion)?.push(step);
});

/** For the first step of each case, whether the case is closed. */
const closed = loops.map((below) => Number(count > SMALL_PROOF && below === 0));
/** The rows that no closed case hides. @type {Row[]} */
let rows = [];
/** @type {Row} */
let chosen = rowOf(0);

/** @param {number} step */
function startsCase(step) {
  const parent = proof.parent[step];
  return parent !== null && children[parent] > 1;
}

/**
 * A step and those above it.
 * @param {number | null} step
 */
function* branch(step) {
  for (; step !== null; step = proof.parent[step]) yield step;
}

/**
 * The formulas of a node, the newest first.
 * @param {number} step
 */
function formulasAt(step) {
  /** @type {Set<number>[]} */
  const [node, gone] = [new Set(), new Set()];
  for (const above of branch(step)) {
    const removed = proof.removed[above];
    for (const formula of proof.added[above]) if (!gone.has(formula)) node.add(formula);
    if (removed === null) break;
    for (const formula of removed) gone.add(formula);
  }
  return [...node];
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} content
 */
function element(tag, attributes, ...content) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...content);
  return made;
}

/**
 * @param {number} number
 * @param {string} noun
 */
function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {number} step */
function link(step, text = `step ${step}`) {
  return element("a", { href: `#step-${step}` }, text);
}

/** @param {number} step */
function headingContent(step) {
  const cyclic = loops[step] ? `, ${counted(loops[step], "loop")}` : "";
  const size = `  (${counted(sizes[step], "step")}${cyclic})`;
  return [
    element("span", { "aria-hidden": "true" }, closed[step] ? "▸ " : "▾ "),
    `case ${texts[proof.case[step]]}`,
    element("span", { class: "size" }, closed[step] ? size : ""),
  ];
}

/** @param {number} step */
function stepContent(step) {
  const [companion, caption] = [proof.companion[step], texts[proof.caption[step]]];
  const rule = element("b", {}, texts[proof.rule[step]]);
  if (companion === null) return [rule, " ", caption];
  // The tree is one stop for the Tab key. Enter follows the link.
  return [rule, " ", Object.assign(link(companion, caption), { tabIndex: -1 })];
}

/** @param {Row} row */
function levelOf(row) {
  return levels[stepOf(row)] - Number(isHeading(row));
}

/**
 * @param {number} place The row's place among the visible ones.
 * @param {number} outdent
 */
function rowElement(place, outdent) {
  const [row, step] = [rows[place], stepOf(rows[place])];
  const cyclic = proof.companion[step] !== null || leaves.has(step);
  const kind = cyclic ? "cyclic" : children[step] === 0 ? "closed" : "";
  const made = element(
    "div",
    {
      id: `row-${row}`,
      class: `row ${kind}`,
      role: "treeitem",
      "aria-level": `${levelOf(row) + 1}`,
      "aria-selected": `${row === chosen}`,
      ...(isHeading(row) && { "aria-expanded": `${!closed[step]}` }),
    },
    element("span", { class: "number" }, isHeading(row) ? "" : `${step}`),
    element("span", { class: "guides" }),
    ...(isHeading(row) ? headingContent(step) : stepContent(step)),
  );
  made.style.top = `${place * ROW_HEIGHT}px`;
  made.style.setProperty("--level", `${Math.min(levelOf(row) - outdent, DEEPEST)}`);
  made.addEventListener("click", () => {
    choose(row);
    if (isHeading(row)) toggle(step);
  });
  return made;
}

function rowsInView() {
  return Math.floor(tree.clientHeight / ROW_HEIGHT);
}

function draw() {
  const first = Math.max(0, Math.floor(tree.scrollTop / ROW_HEIGHT) - OVERSCAN);
  const inView = rows.slice(first, first + rowsInView() + 2 * OVERSCAN);
  const outdent = Math.max(0, Math.min(...inView.map(levelOf)) - SHALLOWEST);
  canvas.replaceChildren(...inView.map((_, offset) => rowElement(first + offset, outdent)));
  tree.setAttribute("aria-activedescendant", `row-${chosen}`);
}

function layOut() {
  rows = [];
  for (let step = 0; step < count; step++) {
    if (startsCase(step)) rows.push(2 * step);
    if (startsCase(step) && closed[step]) step += sizes[step] - 1;
    else rows.push(rowOf(step));
  }
  canvas.style.height = `${rows.length * ROW_HEIGHT}px`;
  draw();
}

/** @param {number} step The first one of a case. */
function toggle(step) {
  closed[step] ^= 1;
  layOut();
}

/**
 * A list that grows by a batch on request.
 * @param {number[]} items
 * @param {(item: number) => HTMLElement} show
 */
function list(items, show) {
  const made = element("ul", { class: "formulas" });
  const more = element("button", { type: "button" }, "Show more");
  const grow = () => {
    made.append(...items.slice(made.childElementCount).slice(0, BATCH).map(show));
    more.hidden = made.childElementCount === items.length;
  };
  more.addEventListener("click", grow);
  grow();
  return element("div", {}, made, more);
}

/**
 * @param {number[]} formulas
 * @param {Set<number>} fresh Those to mark.
 */
function formulaList(formulas, fresh = new Set()) {
  return list(formulas, (id) => element("li", { class: fresh.has(id) ? "fresh" : "" }, texts[id]));
}

/** @param {number} step */
function describe(step) {
  const [companion, sources] = [proof.companion[step], leaves.get(step)];
  const [rewrite, witnesses] = [texts[proof.rewrite[step]], texts[proof.witnesses[step]]];
  const caption = texts[proof.caption[step]];
  const fresh = new Set(proof.removed[step] ? proof.added[step] : []);
  /** @type {(title: string, content: HTMLElement) => void} */
  const part = (title, content) => pane.append(element("h4", {}, title), content);

  pane.replaceChildren(
    element("h3", {}, `Step ${step}: ${texts[proof.rule[step]]}`),
    element("code", {}, companion === null ? caption : link(companion, caption)),
  );
  if (rewrite) part("The rewrite", element("pre", {}, rewrite));
  if (witnesses) part("Arithmetic", element("pre", { class: "witnesses" }, witnesses));
  if (companion !== null) part("Its companion", formulaList(proof.added[companion + 1]));
  if (sources) part("The companion: these never all hold", formulaList(proof.added[step + 1]));
  const marks = fresh.size > 0 ? ", with the newest formulas marked" : "";
  part(`The node before this step${marks}`, formulaList(formulasAt(step), fresh));
  if (sources) {
    const source = (/** @type {number} */ leaf) =>
      element("li", {}, link(leaf), ` (${texts[proof.rule[leaf]]})`);
    part("Leaves that lead here", list(sources, source));
  }
  pane.scrollTop = 0;
}

/** @param {Row} row A visible one. */
function choose(row) {
  const top = rows.indexOf(row) * ROW_HEIGHT;
  chosen = row;
  tree.scrollTop = Math.min(top, Math.max(tree.scrollTop, top + ROW_HEIGHT - tree.clientHeight));
  draw();
  describe(stepOf(row));
}

/**
 * Opens the cases around a step, and brings it to the middle of the view.
 * @param {number} step
 */
function reveal(step) {
  for (const above of branch(step)) closed[above] = 0;
  layOut();
  tree.scrollTop = rows.indexOf(rowOf(step)) * ROW_HEIGHT - tree.clientHeight / 2;
  choose(rowOf(step));
  tree.focus({ preventScroll: true });
  tree.scrollIntoView({ block: "nearest" });
}

/**
 * Reveals a step so that Back returns to the chosen one.
 * @param {number} step
 */
function jump(step) {
  history.replaceState(null, "", `#step-${stepOf(chosen)}`);
  history.pushState(null, "", `#step-${step}`);
  reveal(step);
}

/**
 * The step that an address such as `#step-12` names, if there is one.
 * @param {string} hash
 */
function stepAt(hash) {
  const step = Number(/^#step-(\d+)$/.exec(hash)?.[1]);
  return step < count ? step : null;
}

function followAddress() {
  const step = stepAt(location.hash);
  if (step !== null) reveal(step);
}

/** @param {number} distance */
function move(distance) {
  choose(rows[Math.max(0, Math.min(rows.indexOf(chosen) + distance, rows.length - 1))]);
}

function leaveCase() {
  const step = stepOf(chosen);
  const outer = [...branch(isHeading(chosen) ? proof.parent[step] : step)].find(startsCase);
  if (outer !== undefined) choose(2 * outer);
}

/** What each key does, given the chosen step. @type {Record<string, (step: number) => void>} */
const KEYS = {
  ArrowUp: () => move(-1),
  ArrowDown: () => move(1),
  PageUp: () => move(-rowsInView()),
  PageDown: () => move(rowsInView()),
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  ArrowLeft: (step) => (isHeading(chosen) && !closed[step] ? toggle(step) : leaveCase()),
  ArrowRight: (step) => (isHeading(chosen) && closed[step] ? toggle(step) : move(1)),
  Enter: (step) => {
    const companion = proof.companion[step];
    if (isHeading(chosen)) toggle(step);
    else if (companion !== null) jump(companion);
  },
};

tree.addEventListener("keydown", (event) => {
  if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key](stepOf(chosen));
});
tree.addEventListener("scroll", draw);
addEventListener("resize", draw);
addEventListener("hashchange", followAddress);
document.addEventListener("click", (event) => {
  const step = event.target instanceof HTMLAnchorElement ? stepAt(event.target.hash) : null;
  if (step === null || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  jump(step);
});

byId("expand").addEventListener("click", () => {
  closed.fill(0);
  layOut();
  choose(chosen);
});
byId("collapse").addEventListener("click", () => {
  closed.fill(1);
  layOut();
  choose(rows[0]);
});
byId("next-loop").hidden = loops[0] === 0;
byId("next-loop").addEventListener("click", () => {
  const all = [...proof.parent.keys()].filter(isLoop);
  jump(all.find((step) => rowOf(step) > chosen) ?? all[0]);
});
const wanted = /** @type {HTMLInputElement} */ (byId("goto"));
wanted.max = `${count - 1}`;
byId("tools").addEventListener("submit", (event) => {
  event.preventDefault();
  jump(wanted.valueAsNumber);
});

tree.style.setProperty("--digits", `${wanted.max.length}`);
layOut();
choose(chosen);
followAddress();
