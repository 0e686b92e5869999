// What the page says of a finding as a whole.
import { baseName, placeOf, siteOf } from "./frames.js";

/** @type {Map<string | undefined, string>} */
const NAMELESS_OBJECTS = new Map([
  ["global", "unnamed global"],
  ["heap", "heap block"],
  ["stack", "stack memory"],
]);

/** @param {Finding} finding */
export function objectName(finding) {
  const { object, resource } = finding;
  return object?.name ?? resource ?? NAMELESS_OBJECTS.get(object?.kind) ?? "";
}

/** @param {Finding} finding */
function mainSite(finding) {
  return siteOf(finding.events?.find(siteOf));
}

/**
 * "queue.c:41 in push"
 * @param {Finding} finding
 */
export function whereIs(finding) {
  const site = mainSite(finding);
  return [placeOf(site), site?.function].filter(Boolean).join(" in ");
}

/**
 * The files, or without lines the modules, in which the finding's operations were made.
 * @param {Finding} finding
 */
export function filesOf(finding) {
  const sites = (finding.events ?? []).map(siteOf);
  return [...new Set(sites.flatMap((site) => site?.file ?? site?.module ?? []))];
}

/** @param {Finding} finding */
export function isCertain(finding) {
  return finding.certain !== false;
}

/** @param {Finding} finding */
export function isKnown(finding) {
  return finding.status === "known";
}

/**
 * What fails a run comes first, and the rest is in source order.
 * @param {Finding[]} findings
 */
export function inTriageOrder(findings) {
  const keyed = findings.map((finding) => {
    const site = mainSite(finding);
    const urgency = 2 * Number(isKnown(finding)) + Number(!isCertain(finding));
    const line = String(site?.line ?? 0).padStart(10, "0");
    const file = baseName(site?.file ?? site?.module ?? "");
    return { finding, key: `${urgency} ${file} ${line} ${finding.fingerprint}` };
  });
  keyed.sort((a, b) => (a.key < b.key ? -1 : 1));
  return keyed.map(({ finding }) => finding);
}

/**
 * "T2 'decoder'"
 * @param {Finding} finding
 * @param {number} [thread]
 */
export function threadName(finding, thread) {
  if (!thread) return "main thread";
  const name = finding.threads?.find((known) => known.thread === thread)?.name;
  return name ? `T${thread} '${name}'` : `T${thread}`;
}

/** @param {HeldLock} lock */
export function lockName(lock) {
  return lock.name ?? lock.address ?? "unknown lock";
}
