// Editing the keys of a film. The program reads them; the page changes its timeline, and writes the text anew.

import {formatPower} from './decimal.js';
import {logOfZoom, preview} from './film.js';
import {implied, presentSoundtrack} from './soundtrack.js';
import {catalogue, listOf, setting, textOf} from './scene.js';
import {change, presentScene, state} from './state.js';

/** @typedef {import('./film.js').Curve} Curve */
/** @typedef {import('./film.js').Key} Key */
/** @typedef {import('./film.js').Timeline} Timeline */

/** The key that the panel edits, by the places of its curve and of itself. */
export const selection = {curve: -1, key: -1};

/** There is one whenever keys are shown. */
const timeline = () => /** @type {Timeline} */ (preview.timeline);

export const filmSeconds = () => preview.timeline ? timeline().frames / timeline().fps : 0;

/** Where the share 1 lies. */
const lastMoving = () => Math.max(timeline().frames_before_hold - 1, 1) / timeline().fps;

/** @param {Curve} curve */
export const isZoom = curve => curve.name.toLowerCase() === 'zoom';

/** @returns {{curve: Curve, key: Key} | null} */
export function selected() {
    const curve = preview.timeline?.curves[selection.curve], key = curve?.keys[selection.key];
    return curve && key ? {curve, key} : null;
}

/**
 * A share keeps its place when the length changes. But shares are eased, and end where the hold begins.
 * @param {Key} key @param {number} seconds
 */
function setTime(key, seconds) {
    const share = Number((seconds / lastMoving()).toFixed(4));
    const keepsShare = !key.time.endsWith('s') && !Number(presentScene().ease) && share < 1;
    const takesShare = share === 0 || share === 1 || keepsShare;
    Object.assign(key, {seconds, time: takesShare ? String(share) : `${Number(seconds.toFixed(2))}s`});
}

/** @param {Curve} curve */
function textOfCurve(curve) {
    const keys = curve.keys.map(({time, value}) => `${time}:${value}`).join(',');
    return `${curve.name}=${curve.smooth && !isZoom(curve) ? 'smooth:' : ''}${keys}`;
}

/**
 * New keys for the zoom must not change the length, which would otherwise follow them.
 * @param {Curve} curve @param {import('./state.js').Manner} manner
 */
function write(curve, manner = {}) {
    const scene = presentScene(), {curves} = timeline(), vary = listOf(scene, 'vary');
    let place = curves.indexOf(curve);
    if (place > vary.length) {
        curves.splice(vary.length, 0, ...curves.splice(place, 1));
        place = selection.curve = vary.length;
    }
    vary[place] = curve.keys.length ? textOfCurve(curve) : '';
    if (!curve.keys.length) curves.splice(place, 1);
    const hasLength = scene.seconds || scene.frames || presentSoundtrack()?.sound;
    if (!hasLength) implied.seconds = String(Number((timeline().frames_before_hold / timeline().fps).toFixed(2)));
    return change({
        vary: vary.filter(text => text), seconds: hasLength ? textOf(scene, 'seconds') : implied.seconds,
        pace: isZoom(curve) ? '' : textOf(scene, 'pace'),
    }, manner);
}

/**
 * It stays between its neighbours.
 * @param {Curve} curve @param {Key} key @param {number} seconds @param {string} value
 */
export function moveKey(curve, key, seconds, value = key.value) {
    const place = curve.keys.indexOf(key), gap = Math.max(filmSeconds() / 500, 0.02);
    const least = place ? curve.keys[place - 1].seconds + gap : 0;
    const end = timeline().frames > timeline().frames_before_hold ? filmSeconds() : lastMoving();
    const most = place + 1 < curve.keys.length ? curve.keys[place + 1].seconds - gap : end;
    if (seconds !== key.seconds && least <= most) setTime(key, Math.min(Math.max(seconds, least), most));
    key.value = value;
    write(curve, {gesture: 'key'});
}

/** @param {Curve} curve @param {Key} key */
export function removeKey(curve, key) {
    curve.keys = curve.keys.length > 2 ? curve.keys.filter(other => other !== key) : [];
    selection.key = -1;
    write(curve);
}

/** @param {Curve} curve @param {boolean} smooth */
export function setSmooth(curve, smooth) {
    write(Object.assign(curve, {smooth}));
}

/** @param {string} name */
function usualValue(name) {
    return textOf(presentScene(), name) || textOf(state.look.expanded, name) || setting(name).initial || '0';
}

/**
 * What a new curve comes to, so that it shows at once.
 * @param {string} name @param {string} value
 */
function otherValue(name, value) {
    if (name !== 'palette') return String(Number(value) + (name === 'rotate' ? 90 : 1));
    const {palettes} = catalogue;
    return palettes[(palettes.findIndex(row => row.name === value) + 1) % palettes.length].name;
}

/** @param {Curve} curve @param {number} seconds */
function valueAt(curve, seconds) {
    const {log10_zoom: zooms, fps} = timeline();
    if (isZoom(curve)) return formatPower(zooms[Math.min(Math.round(seconds * fps), zooms.length - 1)], 3);
    const after = curve.keys.find(key => key.seconds > seconds) || curve.keys[curve.keys.length - 1];
    const before = curve.keys.filter(key => key.seconds <= seconds).pop() || after;
    const between = Number(before.value) + (Number(after.value) - Number(before.value)) *
        (seconds - before.seconds) / (after.seconds - before.seconds);
    return Number.isFinite(between) && curve.name !== 'palette' ? String(Number(between.toPrecision(4))) : before.value;
}

/**
 * Where there is one already, that is only selected.
 * @param {string} name of a setting @param {number} seconds
 */
export function addKey(name, seconds) {
    const {curves} = timeline(), isNew = !curves.some(each => each.name.toLowerCase() === name && each.keys.length);
    const first = isNew ? usualValue(name) : '';
    if (isNew) curves.push({name, smooth: true, keys: [{time: '0', seconds: 0, value: first}]});
    const curve = curves.filter(each => each.name.toLowerCase() === name).pop() || curves[0];
    const at = isNew && seconds < filmSeconds() / 20 ? lastMoving() : Math.min(seconds, lastMoving());
    const near = curve.keys.find(key => Math.abs(key.seconds - at) < filmSeconds() / 200);
    const key = near || {time: '', seconds: at, value: isNew ? otherValue(name, first) : valueAt(curve, at)};
    if (!near) {
        setTime(key, at);
        curve.keys = [...curve.keys, key].sort((a, b) => a.seconds - b.seconds);
    }
    Object.assign(selection, {curve: curves.indexOf(curve), key: curve.keys.indexOf(key)});
    if (!near) write(curve);
}

/** @returns {{curve: Curve, key: Key} | null} the zoom's deepest key, unless that is at the view */
export function strayZoomKey() {
    const curve = preview.timeline?.curves.filter(isZoom).pop();
    if (!curve?.keys.length) return null;
    const logs = curve.keys.map(key => logOfZoom(key.value)), deepest = Math.max(...logs);
    const isThere = [deepest, logs[logs.length - 1]].some(log => Math.abs(log - state.camera.logZoom) < 0.01);
    return isThere ? null : {curve, key: curve.keys[logs.lastIndexOf(deepest)]};
}

/** Stretches all of the zoom's keys alike, so that the deepest is at the view. */
export function fitKeysToView() {
    const stray = strayZoomKey();
    if (!stray) return;
    const outer = Math.min(...stray.curve.keys.map(key => logOfZoom(key.value)));
    const scale = (state.camera.logZoom - outer) / (logOfZoom(stray.key.value) - outer);
    for (const key of stray.curve.keys.filter(each => each !== stray.key && scale > 0 && Number.isFinite(scale)))
        key.value = formatPower(outer + scale * (logOfZoom(key.value) - outer), 3);
    stray.key.value = textOf(presentScene(), 'zoom');
    write(stray.curve);
}

/** The least and the most of the zoom, as logarithms. */
export function zoomRange() {
    const keys = timeline().curves.filter(isZoom).flatMap(curve => curve.keys.map(key => logOfZoom(key.value)));
    const logs = [...timeline().log10_zoom, ...keys, state.camera.logZoom].filter(Number.isFinite);
    const least = logs.reduce((a, b) => Math.min(a, b));
    return {least, most: logs.reduce((a, b) => Math.max(a, b), least + 0.1)};
}
