// All about one finding.
import { isCertain, isKnown, objectName, threadName } from "../model/finding.js";
import { placeOf, siteOf } from "../model/frames.js";
import { causeOf, counted } from "../model/wording.js";
import { cycleView } from "./cycle.js";
import { block, clipped, element, listCard, section, span } from "./dom.js";
import { eventCard } from "./event.js";
import { kindLabel, standingLabels } from "./labels.js";
import { ledgerView } from "./ledger.js";
import { stackView } from "./stack.js";

/**
 * @param {Finding} finding
 * @param {() => void} onCopyLink
 */
export function findingHeader(finding, onCopyLink) {
  const { count = 1, tests = [] } = finding;
  const inTests = tests.length
    ? ` in ${tests.length > 1 ? counted(tests.length, "test") : tests[0]}`
    : "";
  return element(
    "header",
    {},
    block(
      "line",
      kindLabel(finding),
      !isKnown(finding) && span("tag new", "new"),
      ...standingLabels(finding),
      clipped("quiet", `Seen ${count === 1 ? "once" : counted(count, "time")}${inTests}`),
      element("code", { class: "quiet", title: "Fingerprint" }, finding.fingerprint),
      element("button", { class: "plain", click: onCopyLink }, "Copy link"),
    ),
    element("h2", {}, finding.message ?? finding.kind),
  );
}

/** @param {Finding} finding */
function uncertaintyNotice({ missing_debug_info: modules = [], speculative }) {
  const doubt = speculative
    ? "The read is one side of a conditional move, which may have discarded it"
    : "These accesses may be atomic ones";
  const remedy = modules.length
    ? ` Debug information for ${modules.join(" and ")} settles it.`
    : "";
  return block("notice", `${doubt}, so this fails a run only with --uncertain.${remedy}`);
}

/**
 * A damaged ledger must not cost the user the rest of the finding.
 * @param {Finding} finding
 * @param {Sources} sources
 */
function picture(finding, sources) {
  try {
    if (finding.ledger) return ledgerView(finding, finding.ledger, sources);
    return finding.kind === "lock-order" && cycleView(finding);
  } catch (error) {
    return block("notice", `The picture cannot be drawn: ${causeOf(error)}`);
  }
}

/**
 * @param {string} title
 * @param {{stack?: Frame[]}} origin
 * @param {Sources} sources
 */
function originView(title, origin, sources) {
  if (!origin.stack?.length) return block("origin line", clipped("", title));
  const place = clipped("place", placeOf(siteOf(origin)));
  const summary = element("summary", { class: "origin line" }, clipped("", title), place);
  return element("details", {}, summary, stackView(origin, sources));
}

/**
 * @param {Finding} finding
 * @param {FindingObject} object
 */
function objectOrigin(finding, { kind, name, thread, block_size: size = 0, module }) {
  const named = name ? `'${name}' is` : "The memory is";
  if (kind === "heap") {
    return `${named} in a heap block of ${counted(size, "byte")}, allocated by ${threadName(finding, thread)}`;
  }
  if (kind === "stack") return `${named} on the stack of ${threadName(finding, thread)}`;
  return kind === "global" && `${named} a global of ${placeOf({ module }) || "the program"}`;
}

/**
 * Where the object and the threads came from.
 * @param {Finding} finding
 * @param {Sources} sources
 */
function origins(finding, sources) {
  const { object = {}, threads = [] } = finding;
  const objectTitle = objectName(finding) && objectOrigin(finding, object);
  const views = threads
    .filter(({ parent }) => parent !== undefined)
    .map((origin) => {
      const [child, parent] = [origin.thread, origin.parent].map((t) => threadName(finding, t));
      return originView(`${child} was created by ${parent}`, origin, sources);
    });
  if (objectTitle) views.unshift(originView(objectTitle, object, sources));
  return views.length > 0 && section("Origins", block("card", ...views));
}

/** @param {Finding} finding */
function testList({ tests = [] }) {
  return tests.length > 0 && section("Seen in", listCard(tests.map((t) => block("test", t))));
}

/**
 * @param {Finding} finding
 * @param {Sources} sources
 */
export function findingBody(finding, sources) {
  const cards = (finding.events ?? []).map((event) => eventCard(finding, event, sources));
  return block(
    "body",
    !isCertain(finding) && uncertaintyNotice(finding),
    picture(finding, sources),
    block("events", ...cards),
    !finding.ledger && finding.epilogue && element("p", {}, finding.epilogue),
    origins(finding, sources),
    testList(finding),
  );
}
