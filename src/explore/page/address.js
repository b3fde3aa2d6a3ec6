// The address, which always holds the view, and which follows the explorer from one run to the next.

import {formatPower} from './decimal.js';
import {restored, shortened} from './long-values.js';
import {notify} from './notices.js';
import {toFragment} from './scene.js';
import {connection} from './server.js';
import {attempt, edits, listen, presentScene, read, show, state} from './state.js';

// Browsers limit how often an address may change, and how long it may be. A change also takes them time that the
// picture needs, so it waits a moment.
const MILLISECONDS_BETWEEN_ADDRESSES = 200, LONGEST_ADDRESS = 1e6, MOST_KNOWN_RUNS = 2000;

/** @type {{scene: import('./scene.js').Scene, isNewEntry: boolean} | null} */
let unwritten = null;
let timer = 0, isFollowing = false;

export const isAddressBehind = () => unwritten !== null || edits.waiting > 0;

export function flushAddress() {
    if (!unwritten) return;
    const fragment = toFragment(unwritten.scene), method = unwritten.isNewEntry ? 'pushState' : 'replaceState';
    const short = () => shortened(fragment, () => notify('this view is too long for an address; save its scene', true));
    clearTimeout(timer);
    unwritten = null;
    try {
        history[method](null, '', `#${fragment.length < LONGEST_ADDRESS ? fragment : short()}`);
    } catch {
        // Safari limits the sum of a page's addresses.
        history[method](null, '', `#${short()}`);
    }
    document.title = `${formatPower(state.camera.logZoom, 3)} · Hadal`;
}

/** @param {import('./state.js').Manner} manner */
function noteView({isNewStep = false}) {
    if (isNewStep) flushAddress();
    if (!unwritten) timer = setTimeout(flushAddress, MILLISECONDS_BETWEEN_ADDRESSES);
    unwritten = {scene: presentScene(), isNewEntry: Boolean(unwritten?.isNewEntry) || isNewStep && !isFollowing};
}

/** @param {string} fragment @returns {Promise<import('./state.js').Reading>} */
export async function readFragment(fragment) {
    const whole = await restored(fragment);
    if (whole !== null) return read({}, whole);
    notify('this address names a picture that only another browser has, so its layers and traps are left out', true);
    return read({}, fragment.split('&').filter(pair => !/^(add-)?(layer|trap)=|=stored:/.test(pair)).join('&'));
}

/** Null if it holds no view. Earlier releases kept a long scene in the history itself. */
export async function readAddress() {
    const fragment = history.state ? toFragment(history.state) : location.hash.slice(1);
    return !fragment ? null : readFragment(fragment).catch(error => {
        if (error.name === 'ServerGone') throw error;
        notify(`the address holds no view: ${error.message}`, true);
        return null;
    });
}

function followAddress() {
    clearTimeout(timer);
    unwritten = null;
    attempt(async () => {
        const {hash} = location, reading = await readAddress();
        if (hash !== location.hash) return;
        isFollowing = true;
        if (reading) show(reading, {glides: true});
        isFollowing = false;
        noteView({});
        flushAddress();
    }, 'address');
}

function followLaterRun() {
    const path = localStorage.getItem('path') || '';
    if (!/^\/\w+\/$/.test(path) || path === location.pathname) return;
    flushAddress();
    location.replace(path + location.hash);
}

// Each run has a new token. It leaves that for the tabs and bookmarks of earlier runs; no-token.html reads it too.
function announceRun() {
    const known = `${localStorage.getItem('paths') || ''} ${localStorage.getItem('path') || ''}`.split(' ');
    localStorage.setItem('paths', [...new Set([...known, location.pathname])].slice(-MOST_KNOWN_RUNS).join(' '));
    localStorage.setItem('path', location.pathname);
}

export function startAddress() {
    listen('view', noteView);
    addEventListener('popstate', followAddress);
    addEventListener('beforeunload', flushAddress);
    addEventListener('storage', ({key}) => key === 'path' && followLaterRun());
    connection.addEventListener('change', () => connection.isUp || followLaterRun());
    announceRun();
}
