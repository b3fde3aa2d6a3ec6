// A number as a slider and a box. Both show the real value, also where none is given.

import {element} from './dom.js';
import {listen} from './state.js';

/** @typedef {import('./words.js').Span} Span */

/**
 * @typedef {object} Usual
 * @property {string} text a number, or a word for why there is none
 * @property {boolean} [isFitted]
 * @property {Span} [span] in place of the usual one
 */

/**
 * @typedef {object} Numeric
 * @property {string} key
 * @property {string} label
 * @property {string} value empty if it is not given
 * @property {(text: string) => unknown} set
 * @property {Span} span
 * @property {boolean} [isWhole]
 * @property {() => Usual} usual what holds if it is not given
 */

const LOG_STEPS = 500;

/** @param {number} number @param {number} digits */
export function rounded(number, digits = 3) {
    return String(Number(number.toPrecision(digits)));
}

/**
 * The arrow keys change a number by a tenth, or by one.
 * @param {KeyboardEvent} event @param {HTMLInputElement} box @param {boolean} isWhole
 */
export function stepByKey(event, box, isWhole) {
    const way = Number(event.key === 'ArrowUp') - Number(event.key === 'ArrowDown');
    const number = Number(box.value || box.placeholder || NaN);
    if (!way || Number.isNaN(number)) return;
    const step = isWhole ? Math.ceil(Math.abs(number) / 100) || 1 : Math.abs(number) / 10 || 0.1;
    box.value = isWhole ? String(number + way * step) : rounded(number + way * step);
    for (const type of ['input', 'change']) box.dispatchEvent(new Event(type, {bubbles: true}));
    event.preventDefault();
}

/** @param {Span} span @param {number} number @returns {Span} */
function widened({least, most, isLog}, number) {
    if (!Number.isFinite(number) || isLog && number <= 0) return {least, most, isLog};
    return {least: Math.min(least, number), most: Math.max(most, number), isLog};
}

/** @param {HTMLInputElement} range @param {Span} span @param {number} number @param {boolean} isWhole */
function placeThumb(range, {least, most, isLog}, number, isWhole) {
    const step = isWhole ? 1 : Number(`1e${Math.floor(Math.log10((most - least) / 100))}`);
    // The browser counts its steps from the least.
    const [first, last] = [Math.floor(least / step), Math.ceil(most / step)].map(count => rounded(count * step, 14));
    Object.assign(range, isLog ? {min: 0, max: LOG_STEPS, step: 1} : {min: first, max: last, step});
    const place = isLog ? LOG_STEPS * Math.log(number / least) / Math.log(most / least) : number;
    range.value = Number.isFinite(place) ? String(place) : number === Infinity ? range.max : range.min;
}

/** @param {Numeric} numeric */
export function slider({key, label, value, set, span, isWhole = false, usual}) {
    let shownSpan = span;
    /** @param {boolean} movesThumb which must stay under the hand that drags it */
    const refresh = movesThumb => {
        const {text, isFitted, span: own = span} = usual(), shown = value || text;
        const number = ['endless', 'all'].includes(shown) ? Infinity : Number(shown);
        box.placeholder = text;
        tag.hidden = !isFitted || value !== '';
        range.setAttribute('aria-valuetext', shown);
        range.classList.toggle('idle', Number.isNaN(number));
        if (movesThumb) placeThumb(range, shownSpan = widened(own, number), number, isWhole);
    };
    const slide = () => {
        const {least, most, isLog} = shownSpan, number = least * (most / least) ** (Number(range.value) / LOG_STEPS);
        set(value = box.value = !isLog ? range.value : isWhole ? String(Math.round(number)) : rounded(number));
        refresh(false);
    };
    const range = element('input', {'type': 'range', 'data-key': `${key} slider`, 'aria-label': label, 'input': slide});
    /** @type {HTMLInputElement} */
    const box = element('input', {
        'type': 'text', value, 'spellcheck': 'false', 'autocomplete': 'off', 'data-key': key, 'aria-label': label,
        'change': () => {
            set(value = box.value.trim());
            refresh(true);
        },
        'keydown': event => stepByKey(event, box, isWhole),
    });
    const tag = element('small', {class: 'fitted'}, 'Fitted to the view');
    refresh(true);
    return element('span', {class: 'slider', usual: () => refresh(!value || document.activeElement !== range)},
        range, box, tag);
}

listen('ranges', () => document.querySelectorAll('.slider').forEach(each => each.dispatchEvent(new Event('usual'))));

/** @param {Numeric} numeric whose usual value is 0 @param {string[]} given its real and its imaginary part */
export function complexSliders(numeric, given = ['', '']) {
    const parts = [...given];
    return element('span', {class: 'stacked'}, ...['real', 'imaginary'].map((name, k) => slider({
        ...numeric, key: `${numeric.key} ${name}`, label: `${numeric.label}, ${name}`, value: parts[k],
        set: text => {
            parts[k] = text;
            numeric.set(parts[1] ? `${parts[0] || 0}${/^[+-]/.test(parts[1]) ? '' : '+'}${parts[1]}i` : parts[0]);
        },
    })));
}
