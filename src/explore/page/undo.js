// The steps that can be undone and redone. They are not the browser's history, whose ends lie on other pages.

/** @typedef {import('./state.js').Reading} Reading */

const MOST_STEPS = 500;

/** @type {Record<'undo' | 'redo', Reading[]>} */
const steps = {undo: [], redo: []};

/** @param {'undo' | 'redo'} way */
export const canStep = way => steps[way].length > 0;

/** @param {Reading} left by a new step */
export function recordStep(left) {
    Object.assign(steps, {undo: [...steps.undo.slice(1 - MOST_STEPS), left], redo: []});
}

/** @param {'undo' | 'redo'} way @param {Reading} present @returns {Reading | undefined} */
export function takeStep(way, present) {
    if (canStep(way)) steps[way === 'undo' ? 'redo' : 'undo'].push(present);
    return steps[way].pop();
}
