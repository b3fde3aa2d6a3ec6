// Asking for the picture of the present view, and saying how far it has come.

import {byId} from './dom.js';
import {complain, notify} from './notices.js';
import {takeTile, finishPass} from './picture.js';
import {connection, readAnswer, request} from './server.js';
import {announce, listen, pointOfInterest, state} from './state.js';

/** @typedef {import('./camera.js').Camera} Camera */

// In a stream of gestures each view gets this long for its first pass, or none would ever show.
const FIRST_PASS_MILLISECONDS = 70;

// A glide goes on for long, so each of its views gets the time for every pixel.
const GLIDE_PASS_MILLISECONDS = 900;

// Work that is over at once should not flicker.
const QUIET_MILLISECONDS = 400;

/** @type {Record<string, string>} */
const STAGES = {
    reference: 'Computing the reference',
    newton: 'Finding the first minibrot',
    probe: 'Choosing the limit',
    sketch: 'Drawing',
    pixels: 'Drawing',
    refining: 'Smoothing',
};

/** @type {Camera | null} */
let asked = null;
let askedAt = 0, isHeld = false, isGliding = false, retries = 0;

/** The number of the last request, and the zoom of the last picture that has come in any pass. */
export const painted = {serial: 0, logZoom: 0};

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
    if (note.finished) {
        finishPass(camera);
        painted.logZoom = camera.logZoom;
    }
    if (note.ranges) {
        state.ranges = note.ranges;
        announce('ranges');
    }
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
    const serial = ++painted.serial, {x, y} = pointOfInterest(), {width, height} = camera.size;
    const scene = {...camera.scene, size: `${width}x${height}`};
    const response = await request('POST', 'view', {scene, focus: [x, y], serial});
    setTimeout(release, isGliding ? GLIDE_PASS_MILLISECONDS : FIRST_PASS_MILLISECONDS);
    const result = await readAnswer(response, {
        onTile: tile => serial === painted.serial && takeTile(camera, tile),
        onNote: note => {
            if (serial === painted.serial) takeNote(camera, note);
            if (note.finished && !(isGliding && note.finished === 'sketch')) release();
        },
    });
    if (camera !== state.camera || serial !== painted.serial) return;
    // Its helper may have made room for another tab.
    if (!result && !retries++) return paintAgain();
    reach(result ? 'done' : 'stopped');
    if (!result) notify('the picture was cut short, out of memory; closing other tabs would free some', true);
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
        reach('stopped');
        complain(error);
    }).finally(release);
}

export function paintAgain() {
    [asked, state.limit] = [null, 0];
    reach('waiting');
    paintIfFree();
}

export function startPainter() {
    listen('view', ({gesture}) => {
        [isGliding, retries] = [gesture === 'glide', 0];
        reach('waiting');
        showProgress('', 0);
        paintIfFree();
    });
    connection.addEventListener('change', () => connection.isUp && paintAgain());
}
