// The present view, and the address that holds it.

import {cameraOf, middleOf} from './camera.js';
import {formatPower} from './decimal.js';
import {complain, dismissErrors, notify} from './notices.js';
import {amended, fromFragment, toFragment} from './scene.js';
import {forgetStepFrom, isSameScene, recordStep, takeStep} from './undo.js';

/** @typedef {import('./scene.js').Scene} Scene */
/** @typedef {import('./camera.js').Camera} Camera */
/** @typedef {import('./camera.js').Point} Point */

/**
 * @typedef {object} Manner
 * @property {string} [gesture] changes of one gesture are one step of the history, if they come from one press of a
 *     pointer or follow each other closely
 * @property {boolean} [glides] the picture moves there, and does not jump
 * @property {boolean} [isShown] the control that made it shows it already
 */

export const state = {
    camera: /** @type {Camera} */ ({}),
    /** The last scene that the program accepted, and the same with what its preset holds. */
    accepted: /** @type {Scene} */ ({}),
    expanded: /** @type {Scene} */ ({}),
    remarks: /** @type {import('./remarks.js').Remark[]} */ ([]),
    /** The values that the program has chosen for keys of each layer and trap. */
    usual: /** @type {Record<'layers' | 'traps', Record<string, number | string | boolean>[]>} */ (
        {layers: [], traps: []}),
    /** The values at the ends of each layer's palette. */
    ranges: /** @type {{from?: number, to?: number, isFitted?: boolean, isLog?: boolean}[]} */ ([]),
    /** Whether the ends of the scene's palette are joined, and those of each layer's. */
    repeating: {palette: true, layers: /** @type {boolean[]} */ ([])},
    /** The iteration limit of the picture, once all of its pixels are there, and else 0. */
    limit: 0,
    cursor: /** @type {Point | null} */ (null),
};

/** @typedef {'view' | 'look' | 'usual' | 'pixels' | 'cursor'} Topic */

/** @type {Record<Topic, ((manner: Manner) => unknown)[]>} */
const listeners = {view: [], look: [], usual: [], pixels: [], cursor: []};

/** @param {Topic} topic @param {(manner: Manner) => unknown} listener */
export function listen(topic, listener) {
    listeners[topic].push(listener);
}

/** @param {Topic} topic @param {Manner} manner */
export function announce(topic, manner = {}) {
    for (const listener of listeners[topic]) listener(manner);
}

/** @returns {Scene} */
export function presentScene() {
    return state.camera.scene;
}

/**
 * The cursor, or the middle for those who have none.
 * @returns {Point}
 */
export function pointOfInterest() {
    return state.cursor || middleOf(state.camera.size);
}

// Browsers limit how often an address may change, and how long it may be. A change also takes them time that the
// picture needs, so it waits a moment.
const MILLISECONDS_BETWEEN_ADDRESSES = 200, GESTURE_PAUSE_MILLISECONDS = 600, LONGEST_ADDRESS = 1e6;

let addressTimer = 0, isNewStep = false, lastGesture = '', lastChangeTime = 0, hasWarnedOfLength = false;
let isByPointer = false;

function watchHands() {
    addEventListener('pointerdown', ({isPrimary}) => {
        if (isPrimary) [isByPointer, lastGesture] = [true, ''];
    }, true);
    /** @param {Event} event */
    const leavePointer = event => {
        if (!(event instanceof KeyboardEvent && ['Shift', 'Control', 'Alt', 'Meta'].includes(event.key)))
            isByPointer = false;
    };
    for (const type of ['keydown', 'wheel']) addEventListener(type, leavePointer, true);
}

function writeAddress() {
    clearTimeout(addressTimer);
    addressTimer = 0;
    const fragment = toFragment(presentScene()), fits = fragment.length < LONGEST_ADDRESS;
    if (!fits && !hasWarnedOfLength)
        notify('this view is too long for an address, so no bookmark can hold it; save its scene');
    hasWarnedOfLength = !fits;
    history[isNewStep ? 'pushState' : 'replaceState'](fits ? null : presentScene(), '', fits ? `#${fragment}` : '#');
    document.title = `${formatPower(state.camera.logZoom, 3)} · Hadal`;
    isNewStep = false;
}

export const isAddressBehind = () => addressTimer !== 0;

export function flushAddress() {
    if (addressTimer) writeAddress();
}

/** @param {Camera} camera @param {Manner} manner */
function adopt(camera, manner) {
    state.camera = camera;
    state.limit = 0;
    announce('view', manner);
}

/** @param {Camera} camera @param {Manner} manner @param {boolean} isStep */
function goTo(camera, manner, isStep) {
    if (isStep) flushAddress();
    dismissErrors();
    adopt(camera, manner);
    isNewStep = isNewStep || isStep;
    addressTimer = addressTimer || setTimeout(flushAddress, MILLISECONDS_BETWEEN_ADDRESSES);
}

/** @param {Scene} scene @param {Manner} manner */
export function show(scene, manner = {}) {
    let camera;
    try {
        camera = cameraOf(amended(scene, {size: ''}), state.camera.size);
    } catch (error) {
        complain(error);
        return;
    }
    const now = performance.now(), gesture = manner.gesture || '';
    const goesOn = gesture !== '' && gesture === lastGesture &&
        (isByPointer || now - lastChangeTime < GESTURE_PAUSE_MILLISECONDS);
    const isStep = !goesOn && !isSameScene(camera.scene, presentScene());
    [lastGesture, lastChangeTime] = [goesOn || isStep ? gesture : '', now];
    if (isStep) recordStep(presentScene());
    goTo(camera, manner, isStep);
}

/** @param {'undo' | 'redo'} way */
export function retrace(way) {
    const scene = takeStep(way, presentScene());
    lastGesture = '';
    if (scene) goTo(cameraOf(scene, state.camera.size), {glides: true}, true);
}

/** @param {Scene} changes @param {Manner} manner */
export function change(changes, manner = {}) {
    show(amended(presentScene(), changes), manner);
}

/** After the program has refused a scene. Returns false if there is nothing to go back to. */
export function undoRefused() {
    if (presentScene() === state.accepted) return false;
    forgetStepFrom(state.accepted);
    adopt(cameraOf(state.accepted, state.camera.size), {});
    [lastGesture, isNewStep] = ['', false];
    writeAddress();
    return true;
}

/** @param {import('./camera.js').Size} size */
export function resize(size) {
    if (size.width !== state.camera.size.width || size.height !== state.camera.size.height)
        adopt(cameraOf(presentScene(), size), {isShown: true});
}

/** @param {boolean} isStep */
function followAddress(isStep) {
    let camera = null;
    try {
        const fragment = location.hash.slice(1);
        if (fragment || history.state) camera = cameraOf(history.state || fromFragment(fragment), state.camera.size);
    } catch (error) {
        notify(`the address holds no view: ${/** @type {Error} */ (error).message}`, true);
    }
    [lastGesture, isNewStep] = ['', false];
    if (isStep && camera && !isSameScene(camera.scene, presentScene())) recordStep(presentScene());
    adopt(camera || {...state.camera}, {glides: true});
    writeAddress();
}

/** @param {Scene} scene to show unless the address has one @param {import('./camera.js').Size} size */
export function startState(scene, size) {
    state.accepted = amended(scene, {size: ''});
    state.camera = cameraOf(state.accepted, size);
    addEventListener('popstate', () => followAddress(true));
    addEventListener('beforeunload', flushAddress);
    watchHands();
    followAddress(false);
}
