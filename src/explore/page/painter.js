// Asking for the picture of the present view, and saying how far it has come.

import {byId} from './dom.js';
import {complain, notify} from './notices.js';
import {takeTile, finishPass} from './picture.js';
import {connection, readAnswer, request} from './server.js';
import {announce, listen, pointOfInterest, state, undoRefused} from './state.js';

/** @typedef {import('./camera.js').Camera} Camera */

// In a stream of gestures each view gets this long for its first pass, or none would ever show.
const FIRST_PASS_MILLISECONDS = 70;

// Work that is over at once should not flicker.
const QUIET_MILLISECONDS = 400;

/** @type {Record<string, string>} */
const STAGES = {
    reference: 'Computing the reference',
    probe: 'Choosing the limit',
    sketch: 'Drawing',
    pixels: 'Drawing',
    refining: 'Smoothing',
};

/** @type {Camera | null} */
let asked = null;
let askedAt = 0, isHeld = false, wasCutShort = false, requests = 0;

/** @param {'waiting' | 'sketch' | 'pixels' | 'done' | 'stopped'} reached */
function reach(reached) {
    byId('picture').dataset.reached = reached;
    byId('picture').setAttribute('aria-busy', String(reached !== 'done' && reached !== 'stopped'));
    if (reached === 'done' || reached === 'stopped') showProgress('', 0);
}

/** @param {string} words @param {number} share */
function showProgress(words, share) {
    byId('stage').textContent = words && share > 0 ? `${words} ${Math.floor(100 * share)}%` : words;
    byId('progress').style.transform = `scaleX(${Math.max(share, 0)})`;
    byId('progress').hidden = !words;
}

/** @param {Camera} camera @param {import('./server.js').Note} note */
function takeNote(camera, note) {
    if (note.finished) finishPass(camera);
    if (note.expanded) {
        const {expanded, remarks, repeating, usual} = note;
        Object.assign(state, {accepted: camera.scene, expanded, remarks, repeating, usual});
        announce('look');
    }
    if (note.ranges) state.ranges = note.ranges;
    if (note.usual || note.ranges) announce('usual');
    if (camera !== state.camera) return;
    if (note.stage && performance.now() - askedAt > QUIET_MILLISECONDS)
        showProgress(STAGES[note.stage] || 'Working', note.share || 0);
    if (note.unresolved) notify(`${note.unresolved} samples are unresolved, and may be wrong`, true);
    if (note.finished === 'sketch') reach('sketch');
    if (note.finished === 'pixels') {
        state.limit = note.limit || 0;
        reach('pixels');
        announce('pixels');
    }
}

/** @param {Camera} camera @param {() => void} release lets the next request go */
async function paint(camera, release) {
    const number = ++requests, {x, y} = pointOfInterest(), {width, height} = camera.size;
    const scene = {...camera.scene, size: `${width}x${height}`};
    const response = await request('POST', 'view', {scene, focus: [x, y]});
    setTimeout(release, FIRST_PASS_MILLISECONDS);
    const result = await readAnswer(response, {
        onTile: tile => number === requests && takeTile(camera, tile),
        onNote: note => {
            if (number === requests) takeNote(camera, note);
            if (note.finished) release();
        },
    });
    if (camera !== state.camera || number !== requests) return;
    reach(result ? 'done' : 'stopped');
    wasCutShort = !result;
    if (result) return;
    await request('GET', 'jobs');
    if (document.hasFocus())
        notify('the picture was cut short: it ran out of memory, or another tab took over', true);
}

function paintIfFree() {
    if (isHeld || asked === state.camera) return;
    const camera = asked = state.camera;
    let isReleased = false;
    const release = () => {
        if (isReleased) return;
        [isReleased, isHeld] = [true, false];
        paintIfFree();
    };
    [isHeld, askedAt] = [true, performance.now()];
    paint(camera, release).catch(error => {
        if (camera !== state.camera) return;
        if (error.name !== 'BadInput' || !undoRefused()) reach('stopped');
        complain(error);
    }).finally(release);
}

function paintAgain() {
    asked = null;
    wasCutShort = false;
    paintIfFree();
}

export function startPainter() {
    listen('view', () => {
        reach('waiting');
        showProgress('', 0);
        paintIfFree();
    });
    connection.addEventListener('change', () => connection.isUp && paintAgain());
    addEventListener('focus', () => wasCutShort && paintAgain());
}
