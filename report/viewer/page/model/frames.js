// Which frames are the user's own, and short names for places in the code.

const LIBRARY_FILE = /^\/(usr\/(include|lib|lib64)|rustc)\/|\/include\/c\+\+\/|\/permsan\.h$/;
const LIBRARY_MODULE = /^(\/usr)?\/lib(64)?\/|\/libpermsan\.so[^/]*$/;

/** @param {string} path */
export function baseName(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** @param {Frame} frame */
function isLibraryFrame(frame) {
  return LIBRARY_FILE.test(frame.file ?? "") || LIBRARY_MODULE.test(frame.module ?? "");
}

/**
 * The frame to look at first: the one that the reporter chose, or else the innermost of the user's.
 * @param {{site?: Frame, stack?: Frame[]}} [event]
 * @returns {Frame | undefined}
 */
export function siteOf(event) {
  return event?.site ?? event?.stack?.find((frame) => !isLibraryFrame(frame)) ?? event?.stack?.[0];
}

/**
 * "queue.c:41", or "libz.so.1+0x7b20" where there are no lines.
 * @param {Frame} [frame]
 */
export function placeOf(frame) {
  if (frame?.file) return baseName(frame.file) + (frame.line ? `:${frame.line}` : "");
  return [baseName(frame?.module ?? ""), frame?.offset].filter(Boolean).join("+");
}

/**
 * @typedef {{frame: Frame, number: number, isSite: boolean}} NumberedFrame
 * @typedef {{folded: boolean, frames: NumberedFrame[]}} FrameRun
 */

/**
 * Splits a stack into runs of library frames and runs of the rest. The site is never folded, nor
 * is a lone innermost frame, which names the library call that made the operation.
 * @param {Frame[]} stack
 * @param {Frame} [site]
 */
export function foldStack(stack, site) {
  const siteNumber = stack.findIndex(
    (frame) => frame.function === site?.function && placeOf(frame) === placeOf(site),
  );
  /** @type {FrameRun[]} */
  const runs = [];
  stack.forEach((frame, number) => {
    const isSite = number === siteNumber;
    const folded = !isSite && isLibraryFrame(frame) && !(number === 0 && siteNumber === 1);
    if (runs.at(-1)?.folded !== folded) runs.push({ folded, frames: [] });
    runs[runs.length - 1].frames.push({ frame, number, isSite });
  });
  return runs;
}
