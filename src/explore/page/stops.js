// A palette's text, and the stops that it stands for.

import {catalogue, rowNamed} from './scene.js';

/** @typedef {{color: string, place: number}} Stop its colour is RRGGBB or RRGGBBAA */

/**
 * @typedef {object} Gradient
 * @property {Stop[]} stops in the order of their places
 * @property {string} mix
 * @property {boolean} isEven no stop has been given a place, so they stay evenly spaced as they come and go
 * @property {boolean} repeats
 */

const USUAL_MIX = 'oklab';

/** @type {Record<string, string>} */
const CSS_SPACES = {oklab: 'oklab', oklch: 'oklch', light: 'srgb-linear'};

/** @param {string} mix @returns {string} the nearest that a browser has */
export function cssSpace(mix) {
    return CSS_SPACES[mix] || 'srgb';
}

/** @param {string} text @returns {string} */
export function longHex(text) {
    const digits = text.replace('#', '').toLowerCase();
    if (!/^([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.test(digits)) return '000000';
    return digits.length > 4 ? digits : digits.replace(/./g, '$&$&');
}

/**
 * Spreads those whose place is NaN between the others, as the program does.
 * @param {Gradient} gradient
 */
function settlePlaces({stops, repeats}) {
    const end = repeats ? stops.length : stops.length - 1;
    stops[0].place = stops[0].place || 0;
    for (let from = 0, to = 1; to <= end; to++) {
        const isPlaced = to < stops.length && !Number.isNaN(stops[to].place);
        if (!isPlaced && to < end) continue;
        const start = stops[from].place, reach = isPlaced ? stops[to].place : 1;
        for (let k = from + 1; k <= to && k < stops.length; k++)
            stops[k].place = start + (reach - start) * (k - from) / (to - from);
        from = to;
    }
}

/** @param {Gradient} gradient */
export function spreadEvenly(gradient) {
    for (const stop of gradient.stops) stop.place = NaN;
    gradient.isEven = true;
    settlePlaces(gradient);
}

/** @param {string} palette a name or stops, perhaps after a mix @param {boolean} repeats @returns {Gradient} */
export function gradientOf(palette, repeats) {
    const [body, mix = USUAL_MIX] = palette.split(':').map(part => part.trim()).reverse();
    const named = rowNamed(catalogue.palettes, body);
    const words = (named ? named.stops : body).split(/[-,\s\u2212]+/).filter(word => word);
    const stops = (words.length ? words : ['000']).map(word => {
        const [color, place] = word.split('@');
        return {color: longHex(color), place: parseFloat(place)};
    });
    const gradient = {stops, mix: mix.toLowerCase(), isEven: !body.includes('@'), repeats};
    settlePlaces(gradient);
    return gradient;
}

/** @param {number} place @returns {string} */
export function placeText(place) {
    return String(Number(place.toFixed(4)));
}

/** @param {string} mix @returns {string} */
export function mixPrefix(mix) {
    return mix === USUAL_MIX ? '' : `${mix}:`;
}

/** @param {Gradient} gradient @returns {string} */
export function paletteText({stops, mix, isEven}) {
    return mixPrefix(mix) + stops.map(({color, place}) => isEven ? color : `${color}@${placeText(place)}`).join('-');
}

/** @param {number} level @returns {string} */
function hexByte(level) {
    return Math.round(level).toString(16).padStart(2, '0');
}

/** @param {string} color @returns {number} from 0 to 1 */
export function opacityOf(color) {
    return parseInt(color.slice(6) || 'ff', 16) / 255;
}

/** @param {string} color @param {number} opacity @returns {string} */
export function withOpacity(color, opacity) {
    return (color.slice(0, 6) + hexByte(255 * opacity)).replace(/^(.{6})ff$/, '$1');
}

/** @param {string} a @param {string} b @param {number} share of `b` @param {string} mix @returns {string} */
function mixed(a, b, share, mix) {
    const canvas = Object.assign(document.createElement('canvas'), {width: 1, height: 1});
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    const [from, to] = [a, b].map(color => `#${color.slice(0, 6)}`);
    // A browser that cannot mix colours keeps the first.
    context.fillStyle = from;
    context.fillStyle = `color-mix(in ${cssSpace(mix)}, ${from}, ${to} ${placeText(100 * share)}%)`;
    context.fillRect(0, 0, 1, 1);
    return withOpacity(Array.from(context.getImageData(0, 0, 1, 1).data, hexByte).join(''),
        opacityOf(a) + share * (opacityOf(b) - opacityOf(a)));
}

/**
 * With one more at each end: what a palette that repeats comes from and goes on to, or what another one holds.
 * @param {Gradient} gradient @returns {Stop[]}
 */
export function paddedStops({stops, repeats}) {
    const first = stops[0], last = stops[stops.length - 1];
    return repeats ? [{...last, place: last.place - 1}, ...stops, {...first, place: first.place + 1}]
        : [{...first, place: 0}, ...stops, {...last, place: 1}];
}

/** @param {Gradient} gradient @param {number} place @param {string} mix @returns {string} */
export function colorAt(gradient, place, mix) {
    const stops = paddedStops(gradient), next = stops.findIndex(stop => stop.place > place);
    if (next < 1) return stops[stops.length - 1].color;
    const from = stops[next - 1], to = stops[next];
    return mixed(from.color, to.color, (place - from.place) / (to.place - from.place), mix);
}
