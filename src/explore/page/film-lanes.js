// The lanes under a film's strip: one for each curve, with keys to drag, and one for the sound.

import {formatPower} from './decimal.js';
import {element, shape} from './dom.js';
import {filmSeconds, isZoom, moveKey, removeKey, selection, zoomRange} from './film-keys.js';
import {logOfZoom, preview} from './film.js';
import {drawWaveform, presentSoundtrack} from './soundtrack.js';
import {announce} from './state.js';

/** @typedef {import('./film.js').Curve} Curve */
/** @typedef {import('./film.js').Key} Key */

/** @type {Record<string, string>} */
const NAMES = {'zoom': 'Zoom', 'rotate': 'Turn', 'palette': 'Palette', 'palette-offset': 'Colour shift'};

/** @param {Curve} curve */
export const nameOfCurve = curve => NAMES[curve.name.toLowerCase()] || curve.name;

/** While a key is in the hand, the lanes must stay as they are. */
export const dragging = {isUnderWay: false};

/** @param {number} share */
const percent = share => `${100 * share}%`;

/** @param {Curve} curve @param {Key} key @param {{least: number, most: number}} range */
function keyHandle(curve, key, {least, most}) {
    const SLACK_PIXELS = 4;
    const place = () => {
        handle.style.left = percent(key.seconds / filmSeconds());
        handle.style.top = percent(isZoom(curve) ? (logOfZoom(key.value) - least) / (most - least) : 0.5);
        handle.title = `${nameOfCurve(curve)} ${key.value.slice(0, 24)} at ${key.seconds.toFixed(1)} s`;
        handle.setAttribute('aria-label', handle.title);
    };
    /** @param {number} seconds @param {number} logZoom NaN to leave the value */
    const move = (seconds, logZoom) => {
        const isNew = isZoom(curve) && Number.isFinite(logZoom);
        moveKey(curve, key, seconds, isNew ? formatPower(Math.min(Math.max(logZoom, least), most), 3) : key.value);
        place();
    };
    const select = () => {
        const before = JSON.stringify(selection);
        Object.assign(selection, {curve: preview.timeline?.curves.indexOf(curve), key: curve.keys.indexOf(key)});
        for (const other of Array.from(document.querySelectorAll('#film .key')))
            other.setAttribute('aria-pressed', String(other === handle));
        if (JSON.stringify(selection) !== before) announce('panel');
    };
    let start = {x: 0, y: 0, ...key, hasMoved: false};
    const handle = element('button', {
        'type': 'button', 'class': 'key', 'data-key': `${curve.name} key ${curve.keys.indexOf(key)}`, 'focus': select,
        'aria-pressed': String(preview.timeline?.curves[selection.curve]?.keys[selection.key] === key),
        'pointerdown': (/** @type {PointerEvent} */ event) => {
            handle.setPointerCapture(event.pointerId);
            [start, dragging.isUnderWay] = [{x: event.clientX, y: event.clientY, ...key, hasMoved: false}, true];
            handle.focus();
        },
        'pointermove': (/** @type {PointerEvent} */ event) => {
            const [across, down] = [event.clientX - start.x, event.clientY - start.y];
            start.hasMoved = start.hasMoved || Math.hypot(across, down) > SLACK_PIXELS;
            if (!handle.hasPointerCapture(event.pointerId) || !start.hasMoved) return;
            const {width, height} = /** @type {HTMLElement} */ (handle.parentElement).getBoundingClientRect();
            const keepsValue = Math.abs(down) <= SLACK_PIXELS;
            if (keepsValue) key.value = start.value;
            move(start.seconds + across / width * filmSeconds(),
                keepsValue ? NaN : logOfZoom(start.value) + down / height * (most - least));
        },
        'lostpointercapture': () => {
            dragging.isUnderWay = false;
            if (start.hasMoved && preview.isCurrent) preview.dispatchEvent(new Event('timeline'));
        },
        'keydown': (/** @type {KeyboardEvent} */ event) => {
            const across = ['ArrowLeft', '', 'ArrowRight'].indexOf(event.key);
            const down = ['ArrowUp', '', 'ArrowDown'].indexOf(event.key);
            if (across >= 0) move(key.seconds + (across - 1) * filmSeconds() / 100, NaN);
            else if (down >= 0) move(key.seconds, logOfZoom(key.value) + (down - 1) * (most - least) / 100);
            else if (['Delete', 'Backspace'].includes(event.key)) removeKey(curve, key);
            else return;
            event.preventDefault();
            event.stopPropagation();
        },
    });
    place();
    return handle;
}

/**
 * Deeper is lower.
 * @param {number[]} zooms @param {{least: number, most: number}} range
 */
function zoomGraph(zooms, {least, most}) {
    const points = zooms.map((zoom, frame) => `${frame},${((zoom - least) / (most - least)).toFixed(4)}`).join(' ');
    return shape('svg', {'viewBox': `0 0 ${zooms.length} 1`, 'preserveAspectRatio': 'none', 'aria-hidden': 'true'},
        shape('polyline', {points}));
}

/** @param {string} name @param {string} kind @param {...import('./dom.js').Child} children */
function lane(name, kind, ...children) {
    return element('div', {class: `lane ${kind}`}, element('span', {}, name), element('div', {}, ...children));
}

/** @param {import('./film.js').Timeline} timeline @returns {HTMLElement[]} */
export function lanesOf(timeline) {
    const range = zoomRange(), sound = presentSoundtrack()?.sound;
    const curves = [...timeline.curves.filter(isZoom), ...timeline.curves.filter(curve => !isZoom(curve))];
    const lanes = curves.map(curve => lane(nameOfCurve(curve), isZoom(curve) ? 'tall' : 'flat',
        isZoom(curve) && zoomGraph(timeline.log10_zoom, range),
        ...curve.keys.map(key => keyHandle(curve, key, range))));
    if (!sound) return lanes;
    const wave = element('canvas', {'id': 'waveform', 'width': '1000', 'height': '40', 'aria-hidden': 'true'});
    requestAnimationFrame(() => drawWaveform(wave, sound, filmSeconds()));
    return [...lanes, lane('Sound', 'wave', wave)];
}
