// Searches for a place, each a run of hadal locate.

import {cameraOf, middleOf, moved, zoomText} from './camera.js';
import {button, byId, element} from './dom.js';
import {readFile} from './files.js';
import {pollJobs, progressDisplay, removeJob, runJob, wordsOf} from './jobs.js';
import {complain, notify} from './notices.js';
import {amended, filtered, isJulia, sectionOf, wholeSet} from './scene.js';
import {request} from './server.js';
import {change, listen, presentScene, state} from './state.js';

/** @typedef {import('./scene.js').Scene} Scene */
/** @typedef {(scene: Scene, flags?: Record<string, string>) => Promise<{place: Scene, words: string[]}>} Locate */

/** @type {AbortController | null} */
let searching = null;

/** Returns whether there was one. */
export function cancelSearch() {
    if (!searching) return false;
    searching.abort();
    searching = null;
    pollJobs();
    return true;
}

/** @param {string} title @param {(locate: Locate) => Promise<{place: Scene, words: string[]}>} work */
async function search(title, work) {
    cancelSearch();
    setPick(null);
    const own = searching = new AbortController(), progress = progressDisplay();
    const card = element('div', {class: 'card search'},
        element('div', {}, element('p', {}, title), ...progress.parts), button('Cancel', cancelSearch));
    byId('jobs').append(card);
    /** @type {Locate} */
    const locate = async (scene, flags) => {
        const {width, height} = state.camera.size;
        const view = amended(sectionOf(scene, 'View'), {size: `${width}x${height}`, iterations: ''});
        const job = await runJob({command: 'locate', format: 'toml', scene: view, flags}, own.signal, progress.update);
        const file = await (await request('GET', `outputs/${job.number}`, undefined, own.signal)).blob();
        removeJob(job.number);
        const place = sectionOf((await readFile(file, 'the place')).scene, 'View');
        return {place, words: wordsOf(job).filter(line => !line.startsWith(job.output))};
    };
    try {
        const {place, words} = await work(locate);
        if (own.signal.aborted) return;
        searching = null;
        change(place, {glides: true});
        if (words.length) notify(words.join('; '));
    } catch (error) {
        complain(error);
    } finally {
        if (searching === own) searching = null;
        card.remove();
    }
}

/**
 * @param {import('./camera.js').Point} point
 * @param {number} part of the way, in depth; the pattern round a minibrot doubles at 0.5, 0.75 and so on
 */
export function goToMinibrot(point, part = 1) {
    const LOG_NARROWINGS = [1.3, 0.6, 0];
    const {camera} = state;
    if (isJulia(camera.scene)) return notify('a Julia set has no minibrots; leave it first');
    return search('Finding the minibrot', async locate => {
        // The nearer to the point, the better; a wider frame is tried only if a narrow one holds none.
        for (const logFactor of LOG_NARROWINGS) {
            const frame = moved({camera, point}, middleOf(camera.size), {logFactor});
            const found = await locate(frame, {'no-bulb': 'true'}).catch(error => {
                if (error.name !== 'JobFailed' || !logFactor) throw error;
            });
            if (!found) continue;
            const way = cameraOf(found.place, camera.size).logZoom - camera.logZoom;
            const short = {zoom: zoomText(camera.logZoom + part * way)};
            const place = part < 1
                ? filtered({...found.place, ...short}, row => !['rotate', 'reflect'].includes(row.name))
                : found.place;
            return {place: {...place, iterations: ''}, words: found.words};
        }
        throw new Error('there is no minibrot near that point');
    });
}

export const dive = {depth: '60', end: 'figure', character: 'any'};

/** @param {boolean} fromHere or else from the whole set */
export function surprise(fromHere = false) {
    const start = fromHere ? presentScene() : wholeSet(presentScene());
    const flags = {
        dive: zoomText((fromHere ? Math.max(state.camera.logZoom, 0) : 0) + Number(dive.depth)),
        seed: String(crypto.getRandomValues(new Uint32Array(1))[0]),
        character: dive.character,
        end: isJulia(start) ? 'figure' : dive.end,
    };
    return search('Diving', async locate => {
        const {place, words} = await locate(start, flags);
        return {place: {'rotate': '', 'stretch': '', 'stretch-angle': '', ...place, 'iterations': ''}, words};
    });
}

export function undoSkew() {
    return search('Measuring the skew', async locate => {
        const {place, words} = await locate(presentScene(), {unskew: 'true'});
        return {place: filtered(place, row => row.name.startsWith('stretch')), words};
    });
}

/**
 * What the next click on the picture does.
 * @type {((point: import('./camera.js').Point) => unknown) | null}
 */
let pick = null;

/**
 * Returns the one that it replaces.
 * @param {typeof pick} act @param {string} words
 */
export function setPick(act, words = '') {
    const old = pick;
    pick = act;
    byId('prompt').textContent = words;
    byId('prompt').hidden = !act;
    byId('picture').classList.toggle('picking', act !== null);
    return old;
}

export function startFinding() {
    // A place that arrives after the user has gone elsewhere would be a rude surprise.
    let view = '';
    listen('view', () => {
        const now = JSON.stringify(sectionOf(presentScene(), 'View'));
        if (now !== view) cancelSearch();
        view = now;
    });
}
