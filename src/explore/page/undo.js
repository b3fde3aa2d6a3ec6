// The steps that can be undone and redone. They are not the browser's history, whose ends lie on other pages.

import {toFragment} from './scene.js';

/** @typedef {import('./scene.js').Scene} Scene */

const MOST_STEPS = 500;

/** @type {Record<'undo' | 'redo', Scene[]>} */
const steps = {undo: [], redo: []};

/** @type {Scene[]} */
let lostRedos = [];

/** @param {Scene} a @param {Scene} b */
export const isSameScene = (a, b) => toFragment(a) === toFragment(b);

/** @param {'undo' | 'redo'} way */
export const canStep = way => steps[way].length > 0;

/** @param {Scene} left the scene that a new step leaves */
export function recordStep(left) {
    steps.undo = [...steps.undo.slice(1 - MOST_STEPS), left];
    [lostRedos, steps.redo] = [steps.redo, []];
}

/**
 * A step that was refused is none.
 * @param {Scene} restored
 */
export function forgetStepFrom(restored) {
    if (!canStep('undo') || !isSameScene(steps.undo[steps.undo.length - 1], restored)) return;
    steps.undo.pop();
    if (!canStep('redo')) steps.redo = lostRedos;
    lostRedos = [];
}

/** @param {'undo' | 'redo'} way @param {Scene} present @returns {Scene | undefined} */
export function takeStep(way, present) {
    if (canStep(way)) steps[way === 'undo' ? 'redo' : 'undo'].push(present);
    return steps[way].pop();
}
